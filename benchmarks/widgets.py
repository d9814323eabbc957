"""Time from moving a slider to its new picture: `python benchmarks/widgets.py [NN...]`.

It times real JupyterLab, and then the reading copy. The clock runs in the page. It starts at the
key event, and stops at the first frame painted after the picture has changed. Each slider gets
three steps of an arrow key, to settings not yet shown where it has that many, and then a jump to
its far end, which nothing can have drawn ahead. Needs the test dependencies and chromium.
"""

import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from spherelib._course.exports import html
from spherelib._material_folder import material
from spherelib.widgets._still import NOTE
from tests import lab

PAUSE = 150  # ms from a picture to the next key, as for a reader who taps four times a second
# Arms the clock on a picture, and leaves a promise of the milliseconds in window.latency.
ARM = """box => {
    const once = (target, type) => new Promise(
        done => target.addEventListener(type, done, { once: true, capture: true }));
    const [chart, canvas] = ["img:not([hidden])", "canvas"].map(name => box.querySelector(name));
    const before = chart?.src;
    const drawn = canvas && new Promise(done => {
        const pen = canvas.getContext("2d");
        pen.clearRect = (...args) => { delete pen.clearRect; pen.clearRect(...args); done(); };
    });
    const loaded = chart && once(chart, "load").then(() => new Promise(requestAnimationFrame));
    const changed = drawn ? drawn.then(() => chart?.src !== before && loaded) : loaded;
    window.latency = Promise.all([once(window, "keydown"), changed]).then(async ([key]) => {
        await new Promise(done => setTimeout(done));  // the frame has now been painted
        return performance.now() - key.timeStamp;
    });
}"""
RESULT = "() => Promise.race([window.latency, new Promise(done => setTimeout(done, 15000))])"
PLACE = """e => e.max ? e.value / e.max
    : (e.ariaValueNow - e.ariaValueMin) / (e.ariaValueMax - e.ariaValueMin)"""


def latency(page, box, key, pause):
    page.wait_for_timeout(pause)
    box.evaluate(ARM)
    page.keyboard.press(key)
    return page.evaluate(RESULT)


def time_slider(page, box, handle, pause):
    """The times of the steps, and of the jump. A key that changes no picture is not counted."""
    handle.focus()
    box.scroll_into_view_if_needed()
    page.wait_for_timeout(pause)
    steps, key = [], "ArrowRight" if handle.evaluate(PLACE) < 0.5 else "ArrowLeft"
    for _ in range(3):
        key = {0: "ArrowRight", 1: "ArrowLeft"}.get(handle.evaluate(PLACE), key)
        steps.append(latency(page, box, key, pause))
    jump = latency(page, box, "End" if handle.evaluate(PLACE) < 0.5 else "Home", pause)
    steps = [time for time in steps if time is not None]
    if not steps:
        raise RuntimeError(f"no key press changed the picture: {box.inner_text()}")
    return steps, [jump] if jump else []


def in_jupyterlab(page, folder, lessons):
    """Yield the lesson, the label and the times of each slider."""
    (folder / "notebooks").mkdir()
    with lab.serve(folder) as server:
        for lesson in lessons:
            shutil.copy(lesson, folder / "notebooks")
            lab.open_notebook(page, server, f"notebooks/{lesson.name}")
            lab.run_all(page)
            lab.reveal_answers(page)
            boxes = page.locator(".spherelib-explorer")
            # JupyterLab may still be laying cells out, so the stored stills give the count.
            count = lesson.read_text(encoding="utf-8").count(f"<br><small>{NOTE}")
            boxes.locator(".spherelib-stage").nth(count - 1).wait_for()
            for box in boxes.all():
                for slider in box.locator(".widget-slider").all():
                    times = time_slider(page, box, slider.locator(".noUi-handle"), PAUSE)
                    yield lesson.name[:2], slider.locator("label").inner_text(), *times
            lab.command(page, "docmanager:save")
            page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")


def in_reading_copy(page, folder, lessons):
    # A frame takes as long to show however many there are, so a few of them will do.
    html.write(material(), lessons, folder / "copy", frames=6)
    for lesson in lessons:
        page.goto((folder / "copy" / "notebooks" / f"{lesson.stem}.html").as_uri())
        lab.wait_for_math(page)
        lab.reveal_answers(page)
        for box in page.locator("[data-frames]").all():
            box.scroll_into_view_if_needed()
            box.locator(".spherelib-stage").wait_for()
            for slider in box.locator("label:has([type=range])").all():
                times = time_slider(page, box, slider.locator("input"), 30)
                yield lesson.name[:2], slider.locator("span").first.inner_text(), *times


def main():
    patterns = [f"{number}*.ipynb" for number in sys.argv[1:] or [""]]
    lessons = [path for name in patterns for path in sorted((material() / "notebooks").glob(name))]
    summary = ["| where | sliders | move | median ms | worst ms |", "|---|--:|---|--:|--:|"]
    with tempfile.TemporaryDirectory() as scratch, lab.browser_page(1366, 768) as page:
        folder = Path(scratch)
        for where, timed in ("JupyterLab", in_jupyterlab), ("reading copy", in_reading_copy):
            print(f"\n| lesson | slider in {where} | steps, ms | jump, ms |\n|---|---|--:|--:|")
            rows = []
            for number, label, *times in timed(page, folder, lessons):
                cells = (" ".join(f"{time:.0f}" for time in kind) for kind in times)
                print(f"| {number} | {label} | {' | '.join(cells)} |", flush=True)
                rows.append(times)
            for move, each in zip(("a step", "a jump"), zip(*rows, strict=True), strict=True):
                times = [time for some in each for time in some]
                figures = f"{statistics.median(times):.0f} | {max(times):.0f}"
                summary.append(f"| {where} | {len(rows)} | {move} | {figures} |")
    print("", *summary, sep="\n")


if __name__ == "__main__":
    main()
