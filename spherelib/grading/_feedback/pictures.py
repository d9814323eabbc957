"""The learner's result beside the right one. Matplotlib is loaded only when one is drawn."""

import functools
import html
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from spherelib._arguments import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_POINTS = 3000
_NAMES = "Yours", "Right"

Pair = tuple[Array, Array]  # the learner's, then the right one


@dataclass(frozen=True, eq=False)
class Picture:
    """Two `clouds` of points, and a chart of `values`: curves over `grid`, or else histograms."""

    clouds: tuple[Array, ...] | None = None  # the learner's, then perhaps the right one
    values: Pair | None = None
    quantity: str = ""
    grid: Array | None = None

    @property
    def caption(self) -> str:
        parts = []
        if self.clouds is not None:
            d = self.clouds[0].shape[1]
            view = ""
            if self._on_globe:
                scaled = "first three columns, scaled to length 1; " if d > 3 else ""
                view = f" ({scaled}the far side is faint)"
            elif d > 2:
                view = " (first two columns)"
            parts.append(f"Your points{' beside the right ones' * (len(self.clouds) > 1)}{view}.")
        if self.values is not None and self.grid is not None:
            parts.append("Your values and the right ones.")
        elif self.values is not None:
            parts.append("The histograms should agree, apart from noise.")
        return " ".join(parts)

    @property
    def _on_globe(self) -> bool:
        return self.clouds is not None and all(
            x.shape[1] >= 3 and np.allclose(np.linalg.norm(x[:_MOST_POINTS], axis=1), 1, atol=1e-3)
            for x in self.clouds
        )

    @functools.cached_property
    def html(self) -> str:
        from matplotlib import rc_context
        from matplotlib.figure import Figure

        from spherelib.plots._display import picture_html
        from spherelib.plots._style import BLUE, RED, STYLE
        from spherelib.plots._svg import drawing

        left = 0.0 if self.clouds is None else 2.5 * len(self.clouds)  # inches
        width = left + (0 if self.values is None else 3.6)
        # Axes are placed by hand: a layout engine would double the cost for a class's feedback.
        with rc_context(STYLE), np.errstate(all="ignore"):
            figure = Figure((width, 2.8))
            figure.set_layout_engine("none")
            if self.clouds is not None:
                clouds = [np.clip(x[:_MOST_POINTS], -1e100, 1e100) for x in self.clouds]
                both = np.concatenate(clouds)[:, :2]
                for i, colour in enumerate((RED, BLUE)[-len(clouds) :]):
                    ax = figure.add_axes(((0.15 + 2.45 * i) / width, 0.05, 2.25 / width, 0.82))
                    ax.set_title(_NAMES[i])
                    if self._on_globe:
                        _globe(ax, clouds[i], colour)
                    else:
                        _plane(ax, clouds[i], both, colour)
            if self.values is not None:
                self._chart(figure.add_axes(((left + 0.7) / width, 0.19, 2.7 / width, 0.68)))
            below = f'<small style="display:block">{html.escape(self.caption)}</small>'
            return picture_html(drawing(figure), self.caption, below)

    def _chart(self, ax: "Axes") -> None:
        from spherelib.plots._style import BLUE, RED

        assert self.values is not None
        yours, right = (np.clip(values, -1e100, 1e100) for values in self.values)
        if self.grid is not None:
            order = np.argsort(self.grid)
            ax.plot(self.grid[order], yours[order], ".--", color=RED, label=_NAMES[0], zorder=3)
            ax.plot(self.grid[order], right[order], color=BLUE, label=_NAMES[1])
        else:
            yours, right = yours[np.isfinite(yours)], right[np.isfinite(right)]
            low, high = np.quantile(np.concatenate([yours, right]), [0.001, 0.999])
            margin = 1e-6 * max(abs(low), abs(high)) or 1
            edges = np.linspace(low - margin, high + margin, 31)
            shares = [np.histogram(v, edges)[0] * 100 / max(len(v), 1) for v in (yours, right)]
            ax.stairs(shares[0], edges, color=RED, label=_NAMES[0], linewidth=2, zorder=3)
            ax.stairs(shares[1], edges, color=BLUE, label=_NAMES[1], fill=True, alpha=0.35)
        ax.set_xlabel(self.quantity, fontsize=9)
        ax.set_ylabel("% of points" if self.grid is None else "value", fontsize=9)
        ax.locator_params(nbins=4)
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 0.98), ncols=2)


def _globe(ax: "Axes", x: Array, colour: str) -> None:
    from spherelib.plots import COLOURS, Scene, globe

    x = x[:, :3][np.any(x[:, :3], axis=1)]
    x = x / np.linalg.norm(x, axis=1, keepdims=True)
    globe(Scene(x, ax.get_title(), groups=np.full(len(x), COLOURS.index(colour))), ax=ax)


def _plane(ax: "Axes", x: Array, both: Array, colour: str) -> None:
    """The first two columns, on a scale that both panels share."""
    both = both[np.isfinite(both).all(axis=1)]
    low, high = np.quantile(both, [0.001, 0.999], axis=0) if len(both) else np.zeros((2, 2))
    centre = (low + high) / 2
    reach = max(0.55 * float(np.max(high - low)), 1e-6 * float(np.abs(centre).max())) or 1
    if np.allclose(np.hypot(*both.T), 1, atol=1e-3):
        x = x[:250]  # more would merge into a line
    ax.plot(x[:, 0], x[:, 1], ".", color=colour, markersize=3.2 if len(x) > 250 else 6, mew=0)
    ax.lines[-1].set_alpha(0.6)
    ax.set(xlim=centre[0] + [-reach, reach], ylim=centre[1] + [-reach, reach], aspect="equal")
    ax.set_axis_off()
