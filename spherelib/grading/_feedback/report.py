"""The verdict on one answer, as text and as HTML."""

import html
import re
import sys
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from urllib.parse import quote

from spherelib._contents import LESSONS, SETS
from spherelib.grading._feedback.pictures import Picture

PASSED = "passed"
NOT_ATTEMPTED = "not attempted"

# How a stage is shown, by whether it held: a word, a mark and a colour.
_LOOKS = {
    True: ("Holds", "✓", "0,158,115"),
    False: ("Fails", "✗", "213,94,0"),
    None: ("Not tried", "○", "128,128,128"),
}


class Stage(NamedTuple):
    """One step of a judging. `held` is None if it was not tried."""

    name: str
    held: bool | None


def locate(reread: str, set: str) -> tuple[str, str]:
    """The lesson number ("" if it is none of the course's) and the heading that `reread` means."""
    other = re.fullmatch(r"(\d\d): (.+)", reread)
    number, heading = other.groups() if other else (set[:2] if set in SETS else "", reread)
    return (number, heading) if number in LESSONS and heading else ("", reread)


@dataclass(frozen=True, repr=False)
class Report:
    """What `check` found. Print it, or leave it as the last line of a notebook cell.

    Attributes
    ----------
    name : the exercise.
    passed, score, max_score : a right answer scores `max_score`, and any other 0.
    label : a few fixed words for the verdict, fit for tallies: "passed", "not attempted", or a
        mistake such as "cube corners".
    message : what was seen, and its cause if the evidence shows one.
    reread : the lesson section that helps, or "".
    stages : each stage's `name`, and whether it `held`: True, False, or None if it was not tried.
    partial_score : `max_score` times the share of the stages that hold.
    arguments : those of the call that shows the fault, or ().
    """

    name: str
    score: int
    max_score: int
    label: str
    message: str = ""
    _lesson: str = ""
    _heading: str = ""
    _quoted: str = ""  # the learner's line, error and output, shown verbatim
    _picture: Picture | None = None
    _call: str = ""  # to paste
    _explained: str = ""  # what the quoted error means
    stages: tuple[Stage, ...] = ()
    arguments: tuple[Any, ...] = field(default=(), compare=False)

    @property
    def passed(self) -> bool:
        return self.score == self.max_score

    @property
    def partial_score(self) -> float:
        if self.passed or not self.stages:
            return float(self.score)
        return self.max_score * sum(stage.held is True for stage in self.stages) / len(self.stages)

    @property
    def reread(self) -> str:
        return f'lesson {self._lesson}, "{self._heading}"' if self._lesson else self._heading

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        lines = [self._headline()]
        lines += [f"  {_LOOKS[held][0]}: {name}" for name, held in self.stages]
        lines += [self.message, *(f"    {line}" for line in self._quoted.splitlines())]
        lines += [self._explained, self._call and f"This call shows it:\n    {self._call}"]
        lines += [self.reread and f"Reread {self.reread}."]
        return "\n".join(filter(None, lines))

    def _headline(self) -> str:
        verdict = self.label if self.label in (PASSED, NOT_ATTEMPTED) else f"failed, {self.label}"
        unit = "point" if self.max_score == 1 else "points"
        return f"{self.name}: {verdict} ({self.score} of {self.max_score} {unit})"

    def _repr_html_(self) -> str:
        return self._html(link=True)

    def _html(self, link: bool = False) -> str:
        """A self-contained fragment. It takes the page's text colour, so it suits any theme.

        `link` is for a notebook, which also gets the cloud of a pass. A class has no time for that.
        """
        _, mark, colour = _LOOKS[{PASSED: True, NOT_ATTEMPTED: None}.get(self.label, False)]
        parts = [f"<strong>{mark} {html.escape(self._headline())}</strong>"]
        if self.stages:
            items = "".join(map(_stage_item, self.stages))
            parts.append(f'<ul style="list-style:none;margin:.4em 0;padding:0">{items}</ul>')
        parts += [_paragraph(self.message), _verbatim(self._quoted), _paragraph(self._explained)]
        if self._call:
            parts += [_paragraph("This call shows it:"), _verbatim(self._call)]
        if self._picture is not None and (link or not self.passed):
            parts.append(self._picture.html)
        if self.reread:
            where = html.escape(self.reread)
            if link and self._lesson and "google.colab" not in sys.modules:  # it has no folders
                anchor = quote(self._heading.replace(" ", "-"))
                where = f'<a href="../notebooks/{LESSONS[self._lesson]}.ipynb#{anchor}">{where}</a>'
            parts.append(f'<p style="margin:.4em 0">Reread {where}.</p>')
        style = (
            f"border-left:4px solid rgb({colour});background:rgba({colour},.1);"
            "padding:.5em .9em;max-width:52em;overflow-wrap:anywhere"
        )
        return f'<div class="tex2jax_ignore mathjax_ignore" style="{style}">{"".join(parts)}</div>'


def _marked_up(text: str) -> str:
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", html.escape(text))


def _paragraph(text: str) -> str:
    return text and f'<p style="margin:.4em 0">{_marked_up(text)}</p>'


def _verbatim(text: str) -> str:
    style = "margin:.4em 0 .4em 1em;white-space:pre-wrap;background:none;color:inherit"
    return text and f'<pre style="{style}">{html.escape(text)}</pre>'


def _stage_item(stage: Stage) -> str:
    word, mark, _ = _LOOKS[stage.held]
    return f"<li>{mark} {word}: {_marked_up(stage.name)}</li>"
