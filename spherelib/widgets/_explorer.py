"""Controls wired to a picture."""

import contextlib
import gc
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import ipywidgets
import matplotlib as mpl
from IPython import get_ipython
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spherelib.plots._display import checked, labels
from spherelib.plots._globe import VIEWPOINT, Scene, as_scenes
from spherelib.plots._style import STYLE, row_width
from spherelib.plots._svg import PIXELS, drawing, svg
from spherelib.widgets._controls import reading, stops
from spherelib.widgets._globe import Picture, frame, setup
from spherelib.widgets._still import WithStill, still

MOST_KEPT = 40  # frames


@dataclass
class View:
    """What a drawing function fills in: blank `axes`, a list of `globes`, and a `caption`."""

    axes: list[Axes]
    globes: list[Scene] = field(default_factory=list)
    caption: str = ""


class Explorer(WithStill, ipywidgets.VBox):
    """Calls `draw(view, **values)` whenever one of `controls` moves, and shows the `View`.

    `axes` is the number of Matplotlib panels, and `width` and `height` are their total size in
    inches. A width of 5 leaves room for one globe beside them. The new picture replaces the
    old one in place, so nothing flickers. `alt` says what it shows, for a reader who cannot see it.

    While the reader is at a slider, its next picture each way is drawn ahead of time. So `draw`
    should depend on its values alone, and change nothing but the view.
    """

    def __init__(
        self,
        draw: Callable[..., None],
        controls: Mapping[str, ipywidgets.ValueWidget],
        *,
        axes: int = 1,
        width: float | None = None,
        height: float = 3.4,
        viewpoint: tuple[float, float] = VIEWPOINT,
        alt: str = "",
    ) -> None:
        super().__init__()
        self.add_class("spherelib-explorer")
        self.controls = dict(controls)
        self._draw = draw
        with mpl.rc_context(STYLE):
            self._figure = _figure(axes, width or row_width(axes), height)
        self._axes = self._figure.axes
        self._ready: dict[tuple[str, ...], dict[str, Any] | None] = {}
        self._cells_run = 0
        first = self._render(self._values()) | {"at": self._setting()}
        alt = checked(alt, "alt") or labels(self._figure, (g.title for g in self._view.globes))
        size = [round(side * PIXELS) for side in self._figure.get_size_inches()]
        self._picture = Picture(_setup=setup(viewpoint, alt, size), _frame=first)
        self._picture._controls = [control.model_id for control in controls.values()]
        spaced = {"flex_flow": "row wrap", "grid_gap": "0 16px", "margin": "0 0 6px 0"}
        self.children = [ipywidgets.Box(list(controls.values()), layout=spaced), self._picture]
        self._picture.on_msg(self._look_ahead)
        for control in controls.values():
            control.observe(self._moved, "value")

    def _values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    def _render(self, values: Mapping[str, Any]) -> dict[str, Any]:
        view = View(list(self._axes))
        with mpl.rc_context(STYLE):
            for ax in self._axes:
                _clear(ax)
            self._draw(view, **values)
            chart = svg(drawing(self._figure)) if self._axes else ""
        self._view = view
        return frame(as_scenes(view.globes) if view.globes else [], chart, view.caption)

    def _setting(self, **changes: str) -> tuple[str, ...]:
        return tuple(changes.get(name, reading(one)) for name, one in self.controls.items())

    def _frames_at_hand(self) -> dict[tuple[str, ...], dict[str, Any] | None]:
        """The frames kept since a cell last ran, for that may have changed what `draw` uses."""
        cells_run = getattr(get_ipython(), "execution_count", 0)
        if cells_run != self._cells_run or len(self._ready) > MOST_KEPT:
            self._ready, self._cells_run = {}, cells_run
        return self._ready

    def _look_ahead(self, _widget: Any, request: Mapping[str, Any], _buffers: Any) -> None:
        """Send the browser one frame next to the present one. It then asks again.

        One at a time, so that a move of the slider never waits for more than that.
        """
        if tuple(request["at"]) != self._setting():
            return  # the slider has moved on
        _freeze_until_a_cell_runs()
        name, control = list(self.controls.items())[request["control"]]
        ready = self._frames_at_hand()
        ready.setdefault(self._setting(), None)
        for text, value in reversed(stops(control, within=1).items()):
            if (setting := self._setting(**{name: text})) not in ready:
                ready[setting] = None
                with contextlib.suppress(Exception):  # it is reported if the reader goes there
                    ready[setting] = self._render({**self._values(), name: value}) | {"at": setting}
                self._picture.send({"frame": ready[setting]})
                return

    def _moved(self, _change: Any) -> None:
        setting = self._setting()
        try:
            shown = self._frames_at_hand().get(setting) or self._render(self._values())
        except Exception as error:
            # Jupyter sends a callback's traceback to a log that a learner never opens.
            caption = f"⚠ The picture could not be redrawn. {type(error).__name__}: {error}"
            self._picture._frame = self._picture._frame | {"caption": caption, "at": setting}
            raise
        self._picture._frame = shown | {"at": setting}
        if self._ready:  # a reader is at the slider, and may come back here
            self._ready[setting] = self._picture._frame

    def _still(self) -> dict[str, Any]:
        if self._ready:  # the figure may hold another frame
            self._render(self._values())
        settings = ",  ".join(f"{c.description}: {reading(c)}" for c in self.controls.values())
        view, given = self._view, self._picture._setup
        scenes = as_scenes(view.globes) if view.globes else []
        chart = self._figure if self._axes else None
        words = [settings, *view.caption.splitlines()]
        return still(scenes, given["viewpoint"], given["alt"], chart, words)


def _freeze_until_a_cell_runs() -> None:
    """Have the garbage collector pass over what exists now. It still collects old frames.

    A visit to every object of every imported library takes as long as several redraws.
    """
    shell = get_ipython()
    if shell and _thaw not in shell.events.callbacks["pre_run_cell"]:
        shell.events.register("pre_run_cell", _thaw)
        gc.freeze()


def _thaw(_cell: Any) -> None:
    gc.unfreeze()
    get_ipython().events.unregister("pre_run_cell", _thaw)


def _figure(count: int, width: float, height: float) -> Figure:
    """A row of axes with fixed margins: a layout engine would double the time of a redraw."""
    figure = Figure(figsize=(width, height))
    left, right, gap = 0.8, 0.3, 0.85
    each = (width - left - right - gap * (count - 1)) / max(count, 1)
    for i in range(count):
        start = left + i * (each + gap)
        figure.add_axes((start / width, 0.55 / height, each / width, 1 - 0.9 / height))
    return figure


def _clear(ax: Axes) -> None:
    """Empty `ax`, but keep its tick objects for reuse: making them anew is half of a redraw."""
    kept = [(axis, axis.majorTicks, axis.minorTicks) for axis in (ax.xaxis, ax.yaxis)]
    for axis, _, _ in kept:
        vars(axis).update(majorTicks=[], minorTicks=[], reset_ticks=lambda: None)
    ax.clear()
    for axis, major, minor in kept:
        del vars(axis)["reset_ticks"]
        axis.majorTicks, axis.minorTicks = major, minor
