"""Figures as small SVG drawings that follow the page's theme.

Matplotlib's own SVG spends about 100 bytes on a dot, and is too slow to follow a slider.
"""

import base64
import html
import io
import re
import zlib
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox, Transform
from numpy.typing import NDArray
from PIL import Image

from spherelib.plots._style import ON_DARK

UNIT = 4  # coordinates are whole numbers, this many to a pixel
PIXELS = 100  # to an inch
MOST_SHAPES, MOST_DOTS = 2000, 30_000  # beyond these, pixels are smaller and quicker
TILE = 64 * UNIT  # a browser paints dots fastest in patches of about this width
_COMMANDS = {1: "M", 2: "L", 3: "Q", 4: "C"}


class Drawing(NamedTuple):
    """SVG elements, one to a line, and the size in pixels that they fill."""

    elements: str
    width: int
    height: int


class _NeedsPixels(Exception):
    """The figure is too crowded for vectors, or has a hatching or a shading."""


def _paint(attribute: str, rgba: Sequence[float]) -> str:
    red, green, blue = (round(255 * part) for part in rgba[:3])
    opacity = f" {attribute}-opacity='{rgba[3]:.2g}'" if len(rgba) > 3 and rgba[3] < 1 else ""
    return f" {attribute}='#{red:02x}{green:02x}{blue:02x}'{opacity}"


def _outline(path: Path, transform: Transform, **cleaning: Any) -> str:
    path = path.cleaned(transform, remove_nans=True, curves=True, **cleaning)
    points = np.rint(np.clip(np.nan_to_num(path.vertices), -1e7, 1e7)).astype(int).tolist()
    words, last = [], None
    for code, (x, y) in zip(np.asarray(path.codes).tolist(), points, strict=True):
        if code == Path.CLOSEPOLY:
            words.append("z")
        elif code != Path.STOP:
            words.append(f"{' ' if code == last != Path.MOVETO else _COMMANDS[code]}{x} {y}")
        last = code
    return "".join(words)


def _steps(at: NDArray[np.int_]) -> list[str]:
    """From the origin to each point, strip by strip, so that the steps are short to write."""
    at = at[np.lexsort((at[:, 0], at[:, 1] // (5 * UNIT)))]
    return [f"{x}{y: d}" for x, y in np.diff(at, axis=0, prepend=0).tolist()]


def _discs(at: NDArray[np.int_], diameter: float, colour: Sequence[float]) -> str:
    """Opaque discs, as the round ends of empty lines: these paint much faster than markers."""
    column, row = at.T // TILE
    tile = row * 10**6 + column
    paths = [f"<path d='m{'h0m'.join(_steps(at[tile == one]))}h0'/>" for one in np.unique(tile)]
    look = f"{_paint('stroke', colour)} stroke-width='{diameter:.3g}' stroke-linecap='round'"
    return "\n".join([f"<g{look}>", *paths, "</g>"])


def _embedded(picture: Image.Image, exact: bool = True) -> str:
    file = io.BytesIO()
    picture.save(file, "webp", lossless=exact, method=0, quality=25 if exact else 88)
    return f"href='data:image/webp;base64,{base64.b64encode(file.getvalue()).decode()}'"


@lru_cache(1000)
def _width(renderer: RendererBase, text: str, font: Any) -> float:
    return renderer.get_text_width_height_descent(text, font, False)[0]


class _Renderer(RendererBase):
    """Writes an element for each call. The top left corner of the figure is the origin."""

    def __init__(self, dpi: float) -> None:
        super().__init__()
        self.dpi, self.scale = dpi, UNIT * PIXELS / dpi

    def render(self, figure: Figure) -> str:
        self.size = figure.bbox.width, figure.bbox.height
        self.to_page = Affine2D().translate(0, -self.size[1]).scale(self.scale, -self.scale)
        self.elements: list[str] = []
        self.defined: set[str] = set()
        self.dots = 0
        figure.draw(self)
        return "\n".join(self.elements)

    def _define(self, tag: str, rest: str) -> str:
        """A reference to a definition. It is named after its text, so drawings can be joined."""
        name = f"d{zlib.crc32(rest.encode()):x}"
        if name not in self.defined:
            self.defined.add(name)
            self.elements.append(f"<{tag} id='{name}'{rest}</{tag}>")
        return f"url(#{name})"

    def _add(self, gc: Any, element: str) -> None:
        if len(self.elements) > MOST_SHAPES or self.dots > MOST_DOTS or gc.get_hatch():
            raise _NeedsPixels
        windows = []
        if (box := gc.get_clip_rectangle()) is not None:
            left, top, right, bottom = np.rint(self.to_page.transform(box.get_points())).ravel()
            windows.append(f"M{left:.0f} {top:.0f}H{right:.0f}V{bottom:.0f}H{left:.0f}z")
        path, transform = gc.get_clip_path()
        if path is not None and transform is not None:
            windows.append(_outline(path, transform + self.to_page))
        for window in windows:
            clip = self._define("clipPath", f"><path d='{window}'/>")
            element = f"<g clip-path='{clip}'>{element}</g>"
        self.elements.append(element)

    def _look(self, gc: Any, face: Any) -> str:
        look, point = "", self.points_to_pixels(self.scale)
        if face is not None:
            look += _paint("fill", (*face[:3], gc.get_alpha()) if gc.get_forced_alpha() else face)
        if gc.get_linewidth() > 0 and gc.get_rgb()[3] > 0:
            look += (
                f"{_paint('stroke', gc.get_rgb())} stroke-width='{gc.get_linewidth() * point:.3g}'"
            )
            if gc.get_capstyle() != "butt":
                look += f" stroke-linecap='{gc.get_capstyle().replace('projecting', 'square')}'"
            if gc.get_joinstyle() != "round":
                look += f" stroke-linejoin='{gc.get_joinstyle()}'"
            if (dashes := gc.get_dashes()[1]) is not None:
                look += f" stroke-dasharray='{' '.join(f'{d * point:.0f}' for d in dashes)}'"
        return look

    def draw_path(self, gc: Any, path: Path, transform: Transform, rgbFace: Any = None) -> None:
        cleaning = {}
        if rgbFace is None:  # a line may lose what is far off the page, and needless corners
            width, height = (side * self.scale for side in self.size)
            cleaning = {"clip": (-width, -height, 2 * width, 2 * height)}
            path = Path(path.vertices, path.codes)
            path.simplify_threshold = UNIT / 9
            cleaning["simplify"] = path.should_simplify  # type: ignore[assignment]
        outline = _outline(path, transform + self.to_page, **cleaning)
        self._add(gc, f"<path d='{outline}'{self._look(gc, rgbFace)}/>")

    def draw_markers(
        self,
        gc: Any,
        marker_path: Path,
        marker_trans: Transform,
        path: Path,
        trans: Transform,
        rgbFace: Any = None,
    ) -> None:
        at = self.to_page.transform(trans.transform(path.vertices))
        at = np.rint(at[(np.abs(at) < 1e5).all(axis=1)]).astype(int)
        if not len(at):
            return
        self.dots += len(at)
        (across, skew), (_, down) = marker_trans.get_matrix()[:2, :2]
        is_disc = marker_path is Path.unit_circle() and across == down and not skew
        # Pale discs stay markers, since the parts of one path do not darken where they overlap.
        if is_disc and re.fullmatch(r" fill='#\w+'", self._look(gc, rgbFace)):
            return self._add(gc, _discs(at, 2 * across * self.scale, rgbFace[:3]))
        # The shape is drawn ten times too large and shrunk, since its coordinates are rounded too.
        outline = _outline(
            marker_path, marker_trans + Affine2D().scale(10 * self.scale, -10 * self.scale)
        )
        width = gc.get_linewidth()
        gc.set_linewidth(10 * width)
        shape = f"<path d='{outline}'{self._look(gc, rgbFace)} transform='scale(.1)'/>"
        gc.set_linewidth(width)
        marker = self._define("marker", f" overflow='visible'>{shape}")
        route = f"m{' '.join(_steps(at)).replace(' -', '-')}h0"
        self._add(gc, f"<path d='{route}' marker-start='{marker}' marker-mid='{marker}'/>")

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: Any,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        if ismath or prop.get_family() != ["sans-serif"]:
            return super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
        x, y = x * self.scale, (self.size[1] - y) * self.scale
        size = self.points_to_pixels(prop.get_size_in_points() * self.scale)
        look = f"x='{x:.0f}' y='{y:.0f}' font-size='{size:.3g}'{_paint('fill', gc.get_rgb())}"
        if len(s) > 4:  # the reader may lack the font that the layout was made for
            look += f" textLength='{_width(self, s, prop.copy()) * self.scale:.0f}'"
        if angle:
            look += f" transform='rotate({-angle:.4g} {x:.0f} {y:.0f})'"
        for name, value in ("weight", prop.get_weight()), ("style", prop.get_style()):
            if value != "normal":
                look += f" font-{name}='{value}'"
        self._add(gc, f"<text {look}>{html.escape(s)}</text>")

    def draw_image(self, gc: Any, x: float, y: float, im: Any, transform: Any = None) -> None:
        height, width = im.shape[:2]
        exact = transform is None
        if transform is None:
            transform = Affine2D().scale(width, height).scale(1 / self.get_image_magnification())
        place = transform + Affine2D().translate(x, y) + self.to_page
        matrix = " ".join(f"{number:.5g}" for number in place.get_matrix()[:2].T.ravel())
        look = f"width='1' height='1' preserveAspectRatio='none' transform='matrix({matrix})'"
        if np.abs(place.get_matrix()[:2, :2]).max() > 4 * UNIT * max(width, height):
            look += " style='image-rendering:pixelated'"  # large cells keep their edges
            exact = True
        self._add(gc, f"<image {look} {_embedded(Image.fromarray(im), exact)}/>")

    def draw_gouraud_triangles(self, *arguments: Any, **keywords: Any) -> None:
        raise _NeedsPixels

    def draw_quad_mesh(self, *arguments: Any, **keywords: Any) -> None:
        raise _NeedsPixels  # as vectors, its cells would show seams

    def flipy(self) -> bool:
        return False

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self.size

    def get_image_magnification(self) -> float:
        return 2

    def option_image_nocomposite(self) -> bool:
        return True

    def option_scale_image(self) -> bool:
        return True

    def points_to_pixels(self, points: Any) -> Any:
        return points * self.dpi / 72


_renderer = cache(_Renderer)  # Matplotlib remembers the sizes of texts for each renderer


def pixels(figure: Figure, dpi: float, tight: bool = False) -> Image.Image:
    """`figure` as Matplotlib paints it."""
    file = io.BytesIO()
    box = "tight" if tight else None
    figure.savefig(file, format="png", dpi=dpi, bbox_inches=box, pil_kwargs={"compress_level": 0})
    return Image.open(file).convert("RGB")


def drawing(figure: Figure, tight: bool = False) -> Drawing:
    """`figure` as vectors, or as fine pixels if it must be. `tight` fits the edges to its ink."""
    renderer = _renderer(figure.dpi)
    try:
        elements = renderer.render(figure)
    except _NeedsPixels:
        picture = pixels(figure, 2 * PIXELS, tight)
        width, height = picture.width // 2, picture.height // 2
        size = f"width='{UNIT * width}' height='{UNIT * height}'"
        return Drawing(f"<image class='whole' {size} {_embedded(picture)}/>", width, height)
    box: Bbox = figure.get_tightbbox(renderer).padded(0.06) if tight else figure.bbox_inches
    whole = Drawing(elements, round(box.width * PIXELS), round(box.height * PIXELS))
    return moved(whole, -box.x0 * PIXELS, (box.y1 - figure.get_figheight()) * PIXELS)


def moved(part: Drawing, right: float, down: float) -> Drawing:
    shift = f"translate({UNIT * right:.0f} {UNIT * down:.0f})"
    return part._replace(elements=f"<g transform='{shift}'>\n{part.elements}\n</g>")


def _on_dark(colour: str) -> str:
    """Greys turn over, with white going to the dark theme's own background."""
    if colour[1:3] == colour[3:5] == colour[5:7]:
        return to_hex([1 - int(colour[1:3], 16) / 255 * 14 / 15] * 3)  # type: ignore[arg-type]
    return ON_DARK.get(colour.upper(), colour)


def svg(whole: Drawing) -> str:
    """The SVG file. In an <img>, its `prefers-color-scheme` is the theme of the page."""
    width, height = UNIT * whole.width, UNIT * whole.height
    body = f"<rect width='{width}' height='{height}' fill='#ffffff'/>\n{whole.elements}"
    dark = "".join(
        f"[{attribute}='{colour}']{{{attribute}:{_on_dark(colour)}}}"
        for attribute, colour in sorted(set(re.findall(r" (fill|stroke)='(#\w{6})'", body)))
        if _on_dark(colour) != colour
    )
    return (
        f"<svg xmlns='http://www.w3.org/2000/svg' width='{whole.width}' height='{whole.height}' "
        f"viewBox='0 0 {width} {height}' fill='none' stroke-linejoin='round' "
        "font-family='DejaVu Sans,Verdana,sans-serif'>\n"
        "<style>text{white-space:pre}@media (prefers-color-scheme:dark){"
        f".whole{{filter:invert(.933) hue-rotate(180deg)}}{dark}}}</style>\n{body}\n</svg>"
    )
