"""Pictures in a plain JupyterLab, with none of our settings: live, and saved and reopened."""

import pytest
from playwright.sync_api import expect

from tests import lab, small_lesson
from tests.lab import PIXELS, changes

KERNEL = "jupyterapp.shell.currentWidget.sessionContext.session.kernel"
ASK = f"""async value => {{
    const request = {{ code: "", silent: true, user_expressions: {{ value }} }};
    const reply = await {KERNEL}.requestExecute(request).done;
    return reply.content.user_expressions.value.data["text/plain"];
}}"""
expect.set_options(timeout=lab.PATIENCE * 1000)


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    small_lesson.write(folder)
    with lab.serve(folder, plain=True) as server:
        yield server


@pytest.fixture(scope="module")
def lesson(page, served):
    page.set_viewport_size({"width": 1366, "height": 768})
    lab.open_notebook(page, served, small_lesson.PATH)
    for alt in small_lesson.ALTS[:3]:  # as it is first opened, and not yet trusted
        expect(page.get_by_role("img", name=alt)).to_be_visible()
    lab.run_all(page)
    page.locator("canvas").nth(3).wait_for()
    return page


def test_a_live_picture_takes_the_place_of_its_still(lesson):
    expect(lesson.locator(".spherelib-live:visible")).to_have_count(0)
    expect(lesson.get_by_role("application", name=small_lesson.ALTS[1])).to_be_visible()
    expect(lesson.get_by_role("img", name=small_lesson.ALTS[2])).to_have_count(1)


def test_a_slider_redraws_the_same_image_and_globe(lesson):
    explorer = lesson.locator(".spherelib-explorer").first
    handle = explorer.locator(".noUi-handle").first
    for picture, key in (
        (explorer.locator("canvas").first, "Home"),
        (explorer.locator("img"), "End"),
    ):
        element = picture.element_handle()
        changes(lesson, picture, lambda key=key: handle.press(key))
        assert element.evaluate("e => e.isConnected")  # replaced in place, so no flicker
    expect(explorer.get_by_role("status")).to_have_text("n is 30, sign is 1")


def wait_until_drawn(page, n):
    for _ in range(lab.PATIENCE * 10):
        if page.evaluate(ASK, f"{n} in asked") == "True":
            return
        page.wait_for_timeout(100)
    pytest.fail(f"the frame for n = {n} was not drawn ahead")


def test_the_next_frame_is_drawn_ahead_and_needs_no_kernel(lesson, tmp_path):
    explorer = lesson.locator(".spherelib-explorer").first
    caption, go_on = explorer.get_by_role("status"), tmp_path / "go on"
    explorer.locator(".noUi-handle").first.press("End")
    wait_until_drawn(lesson, 29)
    hold = f"import os, time\nwhile not os.path.exists({str(go_on)!r}): time.sleep(0.05)"
    lesson.evaluate(f"code => {{ {KERNEL}.requestExecute({{ code, silent: true }}); }}", hold)
    try:
        lesson.keyboard.press("ArrowLeft")
        expect(caption).to_have_text("n is 29, sign is 1")
        lesson.keyboard.press("ArrowLeft")
    finally:
        go_on.touch()
    expect(caption).to_have_text("n is 28, sign is 1")


def test_the_slider_in_use_is_drawn_ahead_wherever_the_mouse_rests(lesson):
    used, other = lesson.locator(".spherelib-explorer").first.locator(".noUi-handle").all()
    used.focus()
    other.hover()
    for _ in range(3):
        lesson.keyboard.press("ArrowLeft")
    expect(used).to_have_attribute("aria-valuenow", "25.0")
    wait_until_drawn(lesson, 24)


def test_globes_above_a_chart_fit_a_projector(lesson):
    height = lesson.locator(".spherelib-explorer").first.bounding_box()["height"]
    assert 400 < height < lesson.locator(".jp-WindowedPanel-outer").bounding_box()["height"]


def test_dragging_one_globe_turns_its_neighbour(lesson):
    first, second = lesson.locator("canvas").all()[:2]

    def drag():
        first.hover(position={"x": 100, "y": 150})
        lesson.mouse.down()
        first.hover(position={"x": 200, "y": 170})
        lesson.mouse.up()

    assert changes(lesson, second, drag) != second.evaluate(PIXELS)


def test_arrow_keys_turn_the_globe_and_home_resets_it(lesson):
    canvas = lesson.locator("canvas").nth(2)
    canvas.click()
    start = changes(lesson, canvas, lambda: lesson.keyboard.press("ArrowDown"))
    for key in "ArrowLeft", "ArrowUp", "Home":
        changes(lesson, canvas, lambda key=key: lesson.keyboard.press(key))
    assert canvas.evaluate(PIXELS) == start


def test_the_dark_theme_gets_light_ink_on_dark_paper(lesson):
    canvas = lesson.locator("canvas").first
    pictures = [canvas, *(lesson.get_by_role("img", name=a) for a in small_lesson.ALTS[0:3:2])]
    for darkest, paper, _ in map(lab.lightness, pictures):
        assert paper == 255 and darkest < 70
    theme = {"theme": "JupyterLab Dark"}
    changes(lesson, canvas, lambda: lab.command(lesson, "apputils:change-theme", **theme))
    lesson.locator("#jupyterlab-splash").wait_for(state="detached")
    for _, paper, lightest in map(lab.lightness, pictures):
        assert paper == 17 and lightest > 190


def test_saved_and_reopened_it_shows_its_stills(lesson, served):
    """It ends the kernel, so it comes last."""
    lab.command(lesson, "docmanager:save")
    lesson.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
    lab.open_notebook(lesson, served, small_lesson.PATH)
    dead = lesson.get_by_text("model not found")
    expect(dead).to_have_count(3)  # Jupyter has given up on each widget, and none of it shows
    assert not any(message.is_visible() for message in dead.all())
    if lesson.locator(".predict").count():  # the package's extension is installed
        lab.reveal_answers(lesson)
    else:
        lesson.locator(".predict-result > summary").click()
    for alt in small_lesson.ALTS:
        expect(lesson.get_by_role("img", name=alt)).to_be_visible()
