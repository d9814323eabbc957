"""`check` copes with whatever a learner's function does, and its report can be read."""

import dataclasses
import decimal
import fractions
import functools
import io
import pickle
import random
import re
import sys
import time

import nbformat
import numpy as np
import pytest
from matplotlib import image, rcParams
from nbclient import NotebookClient
from scipy import sparse, special

from spherelib import pitfalls
from spherelib.grading import Mistake, check, exercise
from spherelib.grading._check import judge
from spherelib.grading._exercises import find
from spherelib.grading._run.calling import Call, perform
from tests import lab
from tests.subtle_errors import gaussian, stretched, unit

pytestmark = pytest.mark.usefixtures("own_registry")


def verdict(function, **options):
    return check(function, "uniform_sphere", **options)


class Awkward:
    def __array__(self, *args, **kwargs):
        raise RuntimeError

    def __repr__(self):
        raise RuntimeError


async def coroutine():
    return 1


def ouroboros():
    value = []
    value.append(value)
    return value


@pytest.mark.parametrize(
    ("spoil", "label", "words"),
    [
        (lambda x: None, "nothing returned", "`return`"),
        (lambda x: print("some points"), "nothing returned", "It printed: some points"),
        (lambda x: x.T, "wrong shape", "transposed"),
        (lambda x: x[0], "wrong shape", "one row"),
        (lambda x: x[:100], "wrong shape", "too few"),
        (lambda x: x[:, 1:], "wrong shape", "too few columns"),
        (lambda x: x[None], "wrong shape", "axis of length 1"),
        (lambda x: (x, len(x)), "wrong shape", "2 things"),
        (lambda x: [], "wrong shape", "shape (0,)"),
        (lambda x: True, "wrong shape", "a single number"),
        (lambda x: 10**400, "wrong shape", "a single number"),
        (lambda x: np.sqrt(x), "NaN or overflow", "invalid value encountered in sqrt"),
        (lambda x: np.exp(1000 * x), "NaN or overflow", "infinite"),
        (lambda x: 1e300 * x, "NaN or overflow", "enormous"),
        (lambda x: np.ma.masked_less(x, 0), "NaN or overflow", "NaN"),
        (lambda x: 2 * x, "wrong lengths", "same factor"),
        (lambda x: 0 * x, "wrong lengths", "Every value is 0"),
        (lambda x: x.round(2), "wrong lengths", "rounded"),
        (lambda x: x / np.linalg.norm(x), "wrong lengths", "as a whole"),
        (lambda x: x / np.linalg.norm(x, axis=0), "wrong lengths", "`axis`"),
        (lambda x: "text", "not numbers", "text"),
        (lambda x: x.astype(str), "not numbers", "text"),
        (lambda x: x + 0j, "not numbers", "complex"),
        (lambda x: (row for row in x), "not numbers", "generator"),
        (lambda x: map(list, x), "not numbers", "map"),
        (lambda x: {"points": x}, "not numbers", "dict"),
        (lambda x: x.tolist, "not numbers", "not been called"),
        (lambda x: [*x.tolist() * 3, [1]], "not numbers", "differ in length"),
        (lambda x: [None] * 3 * len(x), "not numbers", "None where a number belongs"),
        (lambda x: np.broadcast_to(1.0, (10**6, 10**6)), "not numbers", "too large"),
        (lambda x: np.zeros(3, "M8[s]"), "not numbers", "datetime"),
        (lambda x: sparse.csr_array(x), "not numbers", "csr_array"),
        (lambda x: Awkward(), "not numbers", "Awkward"),
        (lambda x: coroutine(), "not numbers", "async"),
        (lambda x: ouroboros(), "not numbers", "list"),
        (lambda x: sys.exit(3), "exception", "SystemExit: 3"),
        (lambda x: np.empty(10**17), "exception", "MemoryError"),
        (lambda x: undefined, "exception", "the cell which defines"),  # noqa: F821
    ],
)
def test_a_strange_result_gets_a_report(spoil, label, words):
    report = verdict(lambda n, d, rng: spoil(gaussian(n, d, rng)))
    assert (report.passed, report.score, report.label) == (False, 0, label), report
    assert words in str(report) and label in report._repr_html_()


@pytest.mark.parametrize("kind", [int, np.float32, fractions.Fraction, decimal.Decimal, np.array])
def test_any_kind_of_real_number_will_do(kind):
    @exercise("twice(k)", set="test")
    def twice(trial):
        trial.compare(lambda k: 2 * k, [(1,), (7,)])

    assert check(lambda k: kind(2 * k), "twice").passed
    assert "is 3, and should be 2" in check(lambda k: kind(3 * k), "twice").message


def test_an_exception_shows_the_learners_line_and_not_the_librarys():
    def helper(x):
        return np.linalg.norm(x, axis=2)

    text = str(verdict(lambda n, d, rng: helper(rng.random((n, d)))))
    assert "in helper: return np.linalg.norm(x, axis=2)" in text and "AxisError" in text


@pytest.mark.parametrize("function", [lambda n, d: 0, lambda rng, n, d: 0])
def test_a_changed_signature_is_pointed_out(function):
    assert "must be defined as `uniform_sphere(n, d, rng)`" in verdict(function).message


def test_building_on_an_unanswered_exercise_names_it():
    def uniform_sphere(n, d, rng):
        raise NotImplementedError

    def uniform_hemisphere(n, normal, rng):
        return uniform_sphere(n, len(normal), rng)

    assert "Replace `raise" in check(uniform_sphere).message
    report = check(uniform_hemisphere)
    assert report.label == "not attempted" and "calls `uniform_sphere`" in report.message


def test_a_real_kernel_shows_the_line_and_the_picture():
    cells = [
        "import numpy as np\nfrom spherelib.grading import check",
        "def uniform_sphere(n, d, rng):\n"
        "    x = rng.uniform(-1, 1, (n, d))\n"
        "    return x / np.linalg.norm(x, axis=1, keepdims=fixed)\n"
        "fixed = False",
        "check(uniform_sphere)",
        "fixed = True\ncheck(uniform_sphere)",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(c) for c in cells])
    NotebookClient(notebook, timeout=300).execute()
    (error,), (corners,) = (cell.outputs for cell in notebook.cells[2:])
    for kind in "text/plain", "text/html":
        assert "line 3, in uniform_sphere: return x / np.linalg.norm(" in error.data[kind]
    assert "cube corners" in corners.data["text/plain"] and "<img" in corners.data["text/html"]


def spins(n, d, rng):
    while True:
        n += 1


def retries(n, d, rng):
    while True:
        try:
            return [k for k in range(10**6) if k < 0][0]
        except:  # noqa: E722
            continue


def waits(n, d, rng):
    while True:
        time.sleep(0.01)


@pytest.mark.parametrize("function", [spins, retries, waits])
def test_an_endless_loop_is_stopped(function):
    def hurried(call):
        return perform(function, dataclasses.replace(call, seconds=0.02))

    tracer = sys.gettrace()
    report = judge(find("uniform_sphere"), hurried)
    assert report.label == "too slow" and f"{__file__}" not in str(report)
    assert re.search(r"line \d+, in ", str(report)) and sys.gettrace() is tracer
    assert perform(abs, Call((-1,))).value == 1


def test_the_stop_button_still_works():
    def interrupted(n, d, rng):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        verdict(interrupted)


def test_nothing_global_is_touched(capsys):
    def state():
        legacy = pickle.dumps(np.random.get_state())  # noqa: NPY002
        return legacy, random.getstate(), np.geterr(), sys.gettrace(), dict(rcParams.items())

    before = state()
    for function in gaussian, stretched(2), lambda n, d, rng: print("noise"):
        verdict(function)._repr_html_()
    assert state() == before and capsys.readouterr().out == ""


def test_an_answer_that_changes_its_arguments_does_not_mislead_the_judge():
    @exercise("doubled(x)", set="test")
    def doubled(trial):
        x = np.arange(4.0)
        trial.require(trial.call(x, shape=(4,)) == 2 * x, Mistake("not doubled", ""))

    assert check(lambda x: np.multiply(x, 2, out=x), "doubled").passed


@pytest.mark.parametrize(
    ("source", "passes"),
    [
        ("from scipy.special import gamma as g\nf = lambda x: g(x)", False),
        ("import scipy.special\nf = lambda x: scipy.special.gamma(x)", False),
        ("def f(x):\n from scipy.special import gamma\n return gamma(x)", False),
        ("from scipy import special as s\nh = lambda x: s.gamma(x)\nf = lambda x: h(x)", False),
        ("import numpy as np, scipy.special as s\nf = lambda x: np.exp(s.gammaln(x))", True),
        ("import math\ngamma = lambda x: math.factorial(x - 1)\nf = lambda x: gamma(x)", True),
    ],
)
def test_a_compiled_ready_made_function_is_noticed(source, passes):
    @exercise("my_gamma(x)", set="test", ready_made=["scipy.special.gamma"])
    def my_gamma(trial):
        trial.compare(special.gamma, [(5,)])

    names = {"__name__": "__main__"}
    exec(source, names)
    assert check(names["f"], "my_gamma").label == ("passed" if passes else "ready-made function")


def test_the_seed_alone_decides_the_report():
    cube = lambda n, d, rng: unit(rng.uniform(-1, 1, (n, d)))  # noqa: E731
    first, again, other = (verdict(cube, seed=seed) for seed in (0, 0, 1))
    assert first._repr_html_() == again._repr_html_() and first.message != other.message


def test_the_report_has_a_picture_and_a_link_and_keeps_text_as_text(page):
    html = verdict(pitfalls.angles)._repr_html_()
    assert 'href="../notebooks/03_three_pitfalls.ipynb#2.-Uniform-angles"' in html
    for theme, paper in ("light", 255), ("dark", 17):
        page.set_content(f'<body style="color-scheme:{theme}">{html}')
        picture = page.get_by_role("img", name="Your points beside the right ones")
        assert lab.lightness(picture)[1] == paper
        pixels = image.imread(io.BytesIO(picture.screenshot()))
        yours, right = np.split(pixels[:, :500, 0] - pixels[:, :500, 2], 2, axis=1)
        assert yours.mean() > 0.02 and right.mean() < -0.02  # red points, then blue ones
    html = verdict(lambda n, d, rng: print("<b>$x$"))._repr_html_()
    assert "&lt;b&gt;" in html and "<b>" not in html


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ((np.ones(3),), TypeError, "needs the function itself"),
        (("uniform_sphere",), TypeError, "needs the function itself"),
        ((gaussian, "uniform_sfere"), ValueError, "Did you mean 'uniform_sphere'"),
        ((functools.partial(gaussian),), ValueError, "name="),
    ],
)
def test_misuse_says_what_to_write(arguments, error, words):
    with pytest.raises(error, match=words):
        check(*arguments)
