"""The plots and widgets that all lessons share."""

import gc
import io
from types import SimpleNamespace
from urllib.parse import quote

import nbformat
import numpy as np
import pytest
from bs4 import BeautifulSoup
from IPython.core.events import EventManager, available_events
from matplotlib.figure import Figure
from PIL import Image, ImageFilter

import spherelib as sl
from spherelib import plots
from spherelib._material_folder import material
from spherelib.plots._display import UNDESCRIBED, _figure_html
from spherelib.plots._maps import _pixels, hammer
from spherelib.plots._svg import drawing, pixels, svg
from spherelib.widgets import Explorer, Globe, choice, slider
from tests.drive import drive, picture


@pytest.fixture
def ax():
    return Figure().add_subplot()


def test_the_map_keeps_area():
    lon, lat = np.meshgrid(np.linspace(-170, 170, 9), np.linspace(-80, 80, 9))
    step = 1e-4
    east = (hammer(lon + step, lat) - hammer(lon - step, lat)) / np.radians(2 * step)
    north = (hammer(lon, lat + step) - hammer(lon, lat - step)) / np.radians(2 * step)
    jacobian = east[0] * north[1] - east[1] * north[0]
    np.testing.assert_allclose(jacobian, np.cos(np.radians(lat)), rtol=1e-6)


def test_each_pixel_of_a_density_map_shows_the_point_under_it():
    on_map, points = _pixels()
    row, column = np.nonzero(on_map)
    expected = np.stack([column - 179.5, row - 89.5]) * np.sqrt(2) / 90
    np.testing.assert_allclose(hammer(*sl.to_lonlat(points)), expected, atol=1e-9)


def test_a_histogram_keeps_true_heights_when_it_is_cropped(ax):
    plots.histogram(np.linspace(0, 4, 4000), xlabel="x", limits=(0, 1), bins=10, ax=ax)
    np.testing.assert_allclose(ax.patches[0].get_data().values, 0.25, rtol=0.02)


def test_far_points_are_pale_and_east_is_to_the_right(ax):
    plots.globe([[0.8, 0.6, 0], [-0.8, 0, 0.6]], viewpoint=(0, 0), ax=ax)
    dots = {line.get_alpha(): line.get_xydata() for line in ax.lines if line.get_marker() == "o"}
    np.testing.assert_allclose([dots[1.0], dots[0.2]], [[[0.6, 0]], [[0, 0.6]]], atol=1e-12)


def test_a_cap_outline_keeps_its_distance():
    outline = plots.cap_outline([0, 3, 4], 0.5)
    np.testing.assert_allclose(outline @ [0, 0.6, 0.8], np.cos(0.5))
    np.testing.assert_allclose(np.linalg.norm(outline, axis=1), 1)


@pytest.mark.parametrize(
    ("points", "cause"), [(np.ones((5, 2)), r"shape \(n, 3\)"), ([[np.nan, 0, 0]], "NaN")]
)
def test_a_globe_names_what_it_cannot_show(points, cause):
    with pytest.raises(ValueError, match=cause):
        Globe(points)


def test_a_globe_leaves_a_still_picture():
    assert Globe(np.eye(3))._repr_mimebundle_()["image/png"].startswith(b"\x89PNG")


def test_a_redraw_leaves_nothing_of_the_last_picture():
    def draw(view, scale):
        plots.curves([1, 2], {"y": [1, 1e4]}, xlabel="x", ylabel="y", logy=scale, ax=view.axes[0])

    explorer = Explorer(draw, {"scale": choice("scale", {"linear": False, "log": True})})
    first = picture(explorer)
    explorer.controls["scale"].value = True
    assert picture(explorer) != first
    explorer.controls["scale"].value = False
    assert picture(explorer) == first


def test_a_broken_redraw_is_shown_to_the_learner_and_fails_the_driver():
    explorer = Explorer(lambda view, k: view.axes[0].plot([0, 1 / k]), {"k": slider("k", 0, 4, 1)})
    with pytest.raises(ZeroDivisionError):
        drive(explorer)
    assert "ZeroDivisionError" in explorer._picture._frame["caption"]


def test_the_driver_fails_on_a_warning_and_on_an_idle_control():
    with pytest.raises(RuntimeWarning):
        drive(Explorer(lambda view, k: np.log(k), {"k": slider("k", 0, 4, 1)}))
    with pytest.raises(AssertionError, match="changes no picture"):
        drive(Explorer(lambda view, k: None, {"k": slider("k", 0, 4, 1)}))


def test_frames_drawn_ahead_leave_the_picture_and_its_still_alone():
    def draw(view, k):
        view.axes[0].set_title(f"share {1 / k:.2f}")

    explorer = Explorer(draw, {"k": slider("k", 0, 4, 1)})
    before = picture(explorer), explorer._still()
    for _ in range(3):  # k = 2, then k = 0, which fails, and then nothing
        explorer._look_ahead(None, {"control": 0, "at": ["1"]}, [])
    assert (picture(explorer), explorer._still()) == before
    explorer.controls["k"].value = 2
    assert "share 0.50" in explorer._picture._frame["chart"]
    with pytest.raises(ZeroDivisionError):
        explorer.controls["k"].value = 0


def test_garbage_collection_passes_over_old_objects_only_until_a_cell_runs(monkeypatch):
    shell = SimpleNamespace(events=EventManager(None, available_events))
    monkeypatch.setattr("spherelib.widgets._explorer.get_ipython", lambda: shell)
    explorer = Explorer(lambda view, k: None, {"k": slider("k", 0, 4, 1)}, axes=0)
    for _ in range(2):
        for _ in range(2):
            explorer._look_ahead(None, {"control": 0, "at": ["1"]}, [])
        frozen = gc.get_freeze_count()
        shell.events.trigger("pre_run_cell", None)
        assert frozen > 10_000 > gc.get_freeze_count()
        assert not shell.events.callbacks["pre_run_cell"]


def test_a_figure_is_described_by_its_author_or_else_by_its_labels():
    import matplotlib.pyplot as plt

    def alt():
        return BeautifulSoup(_figure_html(plt.gcf()), "html.parser").img["alt"]

    plt.close("all")
    with pytest.raises(ValueError, match="no figure to describe"):
        plots.describe("Too early.")
    plots.curves([0, 1], {"y": [0, 1]}, xlabel="time", ylabel="height", title="Rise")
    assert alt() == f"{UNDESCRIBED} Its labels: Rise; height against time."
    plots.describe('A "line" with x < 1.')
    assert alt() == 'A "line" with x < 1.'
    plt.close("all")


RAMP = np.arange(24).reshape(4, 6) ** 2
DRAWINGS = {
    "lines": lambda ax: (
        ax.plot([1, 2, np.nan, 4, 1e9], [[1, 5], [9, 2], [3, 3], [2, 8], [1e9, 1]], "--s", lw=5)
        and ax.set_xlim(0, 5)
        and ax.set_ylim(0, 10)
    ),
    "pale dots": lambda ax: ax.plot(
        *np.random.default_rng(0).normal(size=(2, 900)), "o", alpha=0.2
    ),
    "solid dots": lambda ax: ax.plot(*np.random.default_rng(0).normal(size=(2, 900)), "o", mew=0),
    "large dots, cut by the frame": lambda ax: (
        ax.plot([0, 1, 1, 4], [3, 1, 1, 2], "o", ms=60, mew=0) and ax.set_xlim(0, 3)
    ),
    "scatter": lambda ax: ax.scatter([1, 2, 4], [3, 1, 2], s=[900, 300, 2000], c=[1, 2, 3]),
    "bars on a log scale": lambda ax: ax.bar(["a < b", "c & d"], [10, 1e4], log=True),
    "image": lambda ax: ax.imshow(RAMP),
    "image as it is": lambda ax: ax.imshow(RAMP, interpolation="none", origin="lower"),
    "map": lambda ax: plots.density_map(lambda u: np.exp(u[:, 1] + u[:, 2]) / 12, ax=ax),
    "mesh": lambda ax: ax.pcolormesh(RAMP),
    "hatching": lambda ax: ax.bar([0, 1], [1, 2], hatch="xxx", color="white"),
}


@pytest.mark.parametrize("name", DRAWINGS)
def test_a_browser_shows_what_matplotlib_would_paint(name, ax, page):
    DRAWINGS[name](ax)
    page.set_content(f'<img src="data:image/svg+xml,{quote(svg(drawing(ax.figure)))}">')
    shown = Image.open(io.BytesIO(page.locator("img").screenshot())).convert("RGB")
    ours, theirs, upside_down = (
        np.asarray(image.filter(ImageFilter.GaussianBlur(3)), float)
        for image in (shown, pixels(ax.figure, 100), shown.transpose(Image.FLIP_TOP_BOTTOM))
    )
    assert np.abs(ours - theirs).max() < 45 < np.abs(upside_down - theirs).max()


def undescribed(notebook):
    """The cells with a stored picture that has no text alternative of its own."""
    found = []
    for cell in notebook.cells:
        for data in (output.get("data", {}) for output in cell.get("outputs", [])):
            images = BeautifulSoup(data.get("text/html", ""), "html.parser").select("img")
            texts = [image.get("alt", "") for image in images] or [""] * ("image/png" in data)
            if any(len(text.split()) < 6 or text.startswith(UNDESCRIBED) for text in texts):
                found.append(cell.source.splitlines()[-1])
    return found


@pytest.mark.parametrize(
    "lesson", sorted((material() / "notebooks").glob("*.ipynb")), ids=lambda path: path.stem
)
def test_every_stored_picture_says_what_it_shows(lesson):
    assert undescribed(nbformat.read(lesson, as_version=4)) == []
