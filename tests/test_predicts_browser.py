"""Predicts in real JupyterLab: nothing shows until the learner commits or skips."""

import nbformat
import pytest
from nbformat.v4 import new_markdown_cell, new_notebook
from playwright.sync_api import expect

from tests import lab
from tests.test_predicts import CHOICE, write_lesson

SECRETS = ["Six sevens", "six sixes", "product 42", "Spoiler 0", "spoiler output"]
LATER_SECRETS = ["over a third", "share 37", "Last words"]


@pytest.fixture(scope="module")
def opened(page, tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    (folder / "notebooks").mkdir()
    write_lesson(folder / "notebooks" / "lesson.ipynb")
    with lab.serve(folder) as server:
        lab.open_notebook(page, server, "notebooks/lesson.ipynb")
        yield page


@pytest.fixture
def lesson(opened):
    opened.get_by_role("button", name="Reset all").first.click()
    return opened


def shows(page, secrets, visible=True):
    for words in secrets:
        found = page.locator(".jp-RenderedHTMLCommon, .jp-OutputArea").get_by_text(words)
        found.first.wait_for(state="attached")
        seen = found.locator("visible=true")
        expect(seen).to_have_count(int(visible), timeout=lab.PATIENCE * 1000)


def test_a_fresh_lesson_asks_and_the_keyboard_answers(lesson):
    shows(lesson, SECRETS + LATER_SECRETS, visible=False)
    assert lesson.locator(".jp-CodeCell .cm-content").nth(1).is_visible()
    lesson.get_by_role("radio").first.focus()
    lesson.keyboard.press("Enter")
    assert lesson.locator(".predict-verdict").first.inner_text() == "Choose one, or skip."
    for key in "ArrowDown", "ArrowDown", "Enter":
        lesson.keyboard.press(key)
    shows(lesson, SECRETS)
    shows(lesson, LATER_SECRETS, visible=False)
    assert "not that one" in lesson.locator(".predict-verdict").first.inner_text()
    assert lesson.locator(".predict-mine").inner_text() == "c) That is six eights."
    assert lesson.locator(".predict-guess").first.inner_text().startswith("Your guess: c)")
    assert lesson.locator(".predict-result img").first.evaluate("e => e.naturalWidth") > 100


@pytest.mark.parametrize(
    ("typed", "verdict"),
    [("35%", "close"), ("100/3", "close"), ("0,5", "low"), ("1,000", "high"), ("x", "a number")],
)
def test_a_number_is_judged(lesson, typed, verdict):
    lesson.get_by_label("Your number").fill(typed)
    lesson.keyboard.press("Enter")
    assert verdict in lesson.locator(".predict-verdict").last.inner_text()


def test_run_all_spoils_nothing_and_a_teacher_reveals_and_resets(lesson):
    lab.run_all(lesson)
    lesson.locator(".predict-result canvas").wait_for(state="attached")
    shows(lesson, SECRETS + LATER_SECRETS, visible=False)
    lesson.get_by_role("button", name="Reveal all").first.click()
    shows(lesson, SECRETS + LATER_SECRETS)
    lesson.locator(".predict-result canvas").wait_for()
    lesson.get_by_role("button", name="Reset all").last.click()
    shows(lesson, SECRETS + LATER_SECRETS, visible=False)


def test_reveal_all_and_reset_all_reach_a_predict_that_is_not_yet_on_the_page(lesson):
    """JupyterLab adds the cells of a long lesson a few at a time."""
    cell = lesson.locator(".jp-Cell:has(.predict)").last.element_handle()
    verdict = lesson.locator(".predict-verdict").last
    for name, words in ("Reveal all", "No guess this time. The answer:"), ("Reset all", ""):
        place = cell.evaluate_handle("e => { const next = e.nextSibling; e.remove(); return next }")
        lesson.get_by_role("button", name=name).first.click()
        place.evaluate("(next, cell) => next.before(cell)", cell)
        lesson.evaluate("() => new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
        assert verdict.inner_text() == words
    lesson.get_by_role("button", name="Skip").last.click()
    shows(lesson, LATER_SECRETS)


def test_guesses_and_results_outlive_the_page_and_the_kernel(lesson):
    lab.run_all(lesson)
    lesson.get_by_role("radio").nth(1).check()
    lesson.get_by_role("button", name="Commit").first.click()
    lesson.get_by_role("button", name="Skip").last.click()
    lesson.locator(".predict-result canvas").wait_for()
    lab.command(lesson, "docmanager:save")
    lesson.evaluate("() => window.jupyterapp.serviceManager.sessions.shutdownAll()")
    lesson.reload()
    shows(lesson, SECRETS + LATER_SECRETS)
    shows(lesson, ["model not found"], visible=False)
    assert "right" in lesson.locator(".predict-verdict").first.inner_text()


def test_a_predict_hides_what_follows_after_it_has_scrolled_away(page, tmp_path, monkeypatch):
    """With the windowing that is the default before JupyterLab 4.5."""
    monkeypatch.setitem(lab.SETTINGS, "notebook-extension/tracker", {"windowingMode": "full"})
    texts = ["# A long lesson", CHOICE, *["Words.\n\n" * 20] * 20, "Last words"]
    (tmp_path / "notebooks").mkdir()
    notebook = new_notebook(cells=[new_markdown_cell(text) for text in texts])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, tmp_path / "notebooks" / "long.ipynb")
    with lab.serve(tmp_path) as server, page.context.browser.new_page() as tab:
        lab.open_notebook(tab, server, "notebooks/long.ipynb")
        scroll = "to => jupyterapp.shell.currentWidget.content.scrollToItem(to)"
        tab.evaluate(scroll, len(texts) - 1)
        last = tab.locator(".jp-Cell", has_text="Last words")
        expect(last).to_be_in_viewport(timeout=lab.PATIENCE * 1000)
        tab.evaluate("() => new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
        shows(tab, ["Last words"], visible=False)
        tab.get_by_role("button", name="Skip").click()
        shows(tab, ["Last words"])
