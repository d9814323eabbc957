"""A made-up lesson with one of each kind of picture and question, for the browser tests."""

import nbformat
from nbformat.v4 import new_code_cell as code
from nbformat.v4 import new_markdown_cell as text

from spherelib._course.refresh import refresh

PATH = "notebooks/01_small.ipynb"
ALTS = ["A line that rises.", "Two clouds.", "Globes above a wave.", "A line as steep as k."]
START = """\
import numpy as np

import spherelib as sl
from spherelib import plots
from spherelib.widgets import Explorer, Globe, choice, hide_answer, slider

plots.use_style()
x = sl.sample_sphere(300, 3, rng=0)"""
FIGURE = f"""\
plots.curves([0, 1], {{"y": [0, 1]}}, xlabel="x", ylabel="y")
plots.describe({ALTS[0]!r})"""
TALL = f"""\
asked = []


def draw(view, n, sign, lift):
    asked.append(n)
    view.globes = [plots.Scene(x[: 10 * n], "some"), plots.Scene(x, "all")]
    view.axes[0].plot(lift + sign * np.sin(np.arange(n)))
    view.caption = f"n is {{n}}, sign is {{sign}}"


controls = {{"n": slider("n", 2, 30, 11), "sign": choice("sign", {{"plus": 1, "minus": -1}})}}
controls["lift"] = slider("lift", 0, 1, 0)
Explorer(draw, controls, axes=2, alt={ALTS[2]!r})"""
PREDICT = """\
**Predict:** which is $2^3$?

- a) 6
- b) 8

<details><summary>Answer</summary>

**b)** Three twos are multiplied.

- a) That is twice three.

</details>"""
ANSWER = f"""\
hide_answer()
controls = {{"k": slider("k", 0, 1, 0.5, 0.1)}}
Explorer(lambda view, k: view.axes[0].plot([0, k]), controls, alt={ALTS[3]!r})"""
QUESTION = "<details><summary><b>Is it so?</b></summary>\n\nIt is.\n\n</details>"


def write(folder):
    """Lay it out in `folder`, with stored outputs. Return its path."""
    cells = [
        text("# A small lesson\n\nWhat will it show?"),
        code(START),
        text("## 1. Pictures\n\n$$\\int_0^1 x \\, dx = \\frac{1}{2}$$" + "\n\nMore words." * 40),
        code(FIGURE),
        code(f"Globe({{'one': x, 'other': -x}}, alt={ALTS[1]!r})"),
        code(TALL),
        text(PREDICT),
        code(ANSWER),
        text(f"## Check yourself\n\n{QUESTION}"),
    ]
    path = folder / PATH
    path.parent.mkdir()
    nbformat.write(nbformat.v4.new_notebook(cells=cells), path)
    refresh(path)
    return path
