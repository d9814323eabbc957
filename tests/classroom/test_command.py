"""Whole runs of `spherelib grade`: reruns, interruptions, seeds and the course's own sets."""

import contextlib
import os
import re
import signal
import subprocess
import time
from pathlib import Path

import psutil
import pytest

from spherelib._classroom import exercise_sets, pool
from spherelib._classroom.results import folder
from tests.classroom.helpers import DOUBLE, DRAW, RIGHT, command, grade, rows, write


def test_the_solutions_get_full_marks_and_the_blank_notebook_none(tmp_path):
    files = {
        f"{name}.ipynb": exercise_sets.notebook("04", folder).read_bytes()
        for name, folder in [("blank", "exercises"), ("worked", "solutions")]
    }
    files["cube.py"] = (
        "def uniform_sphere(n, d, rng):\n    x = rng.uniform(-1, 1, (n, d))\n"
        "    return x / np.linalg.norm(x, axis=1, keepdims=True)"
    )
    files["ready.py"] = "from spherelib import sample_sphere as uniform_sphere"
    done = grade(tmp_path, write(tmp_path / "in", files), "--seed", "7", "--jobs", "1")
    points = exercise_sets.max_scores()["04"]
    table = rows(tmp_path / "grades")
    assert list(table[0])[5:] == list(points)
    assert [(row["student"], row["status"], int(row["score"])) for row in table] == [
        ("blank", "graded", 0),
        ("cube", "graded", 0),
        ("ready", "graded", 0),
        ("worked", "graded", sum(points.values())),
    ]
    assert "1  uniform_sphere: cube corners" in done.stdout
    assert re.search(r"1  uniform_sphere: ready.made", done.stdout)
    page = (tmp_path / "grades/feedback/cube.html").read_text(encoding="utf-8")
    assert 'src="data:image/svg+xml,' in page
    assert "Seed: 7." in page


def test_a_student_may_import_their_own_files_and_nobody_elses(tmp_path):
    uses = [DOUBLE, DRAW, "from mine import times", "def square(x):\n    return times(x, x)"]
    mine = "# coding: cp1252\ndef times(é, b):\n    return é * b".encode("cp1252")
    files = {
        "ana_1_11_hw.ipynb": uses,
        "ana_1_12_mine-1.py": mine,
        "ben_2_14_hw.ipynb": uses,
        "Cy_3_assignsubmission_file/hw.ipynb": uses,
        "Cy_3_assignsubmission_file/mine.py": mine,
    }
    grade(tmp_path, write(tmp_path / "in", files), "--jobs", "1")
    table = rows(tmp_path / "grades")
    scores = [(row["student"], row["score"]) for row in table]
    assert scores == [("ana", "7"), ("ben", "5"), ("Cy", "7")]


def test_without_fork_as_on_windows_and_macos(tmp_path):
    # A forked child would have the worker's widgets loaded already.
    dies = "def square(x):\n    import os\n    os._exit(3)"
    cells = ["import sys\nTWO = 1 + ('ipywidgets' not in sys.modules)", "while True:\n    pass"]
    cells += ["def double(x):\n    return TWO * x", dies, DRAW]
    before = "from spherelib._classroom.child import process\nprocess.CAN_FORK = False"
    write(tmp_path / "in", {"a.ipynb": cells})
    grade(tmp_path, "in", "--timeout", "1", "--isolation", "off", before=before)
    (row,) = rows(tmp_path / "grades")
    assert [row[key] for key in ("status", "double", "square", "draw")] == ["graded", "1", "0", "4"]


def test_reruns_keep_earlier_results_and_follow_the_seed(tmp_path):
    chancy = "import random\ndef square(x):\n    return np.random.rand() + random.random()"
    files = {"ana/hw.ipynb": RIGHT, "ben/hw.ipynb": [DOUBLE, chancy, DRAW]}
    write(tmp_path, files)
    handed_in = {name: (tmp_path / name).read_bytes() for name in files}
    grade(tmp_path, ".", "--out", ".", "--seed", "1", "--jobs", "2")
    first = (tmp_path / "grades.csv").read_bytes()
    (tmp_path / "grades.csv").write_bytes(first + b"edited by the teacher")
    done = grade(tmp_path, ".", "--out", ".", "--seed", "1", "--jobs", "1")
    assert f"moved to {Path('earlier/1')}" in done.stdout
    grade(tmp_path, ".", "--out", ".", "--seed", "2", "--jobs", "1")

    assert (tmp_path / "earlier/1/grades.csv").read_bytes() == first + b"edited by the teacher"
    assert (tmp_path / "earlier/2/grades.csv").read_bytes() == first
    assert [row["student"] for row in rows(tmp_path)] == ["ana", "ben"]
    pages = [
        (tmp_path / f / "feedback/ben.html").read_bytes() for f in ("earlier/1", "earlier/2", ".")
    ]
    assert pages[0] == pages[1] != pages[2]
    assert handed_in == {name: (tmp_path / name).read_bytes() for name in files}


def test_submissions_are_never_moved_to_make_room(tmp_path):
    write(tmp_path, {"feedback/ana.ipynb": RIGHT})
    with pytest.raises(ValueError, match="another --out"):
        folder.make_room(tmp_path)
    with pytest.raises(ValueError, match="is a file"):
        folder.make_room(tmp_path / "feedback/ana.ipynb")


def wait_until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.parametrize(
    ("how", "isolation"),
    [("SIGINT", "auto"), ("SIGHUP", "off"), ("SIGKILL", "auto"), ("SIGKILL", "off")],
)
def test_an_interrupted_run_keeps_its_rows_and_leaves_no_process(tmp_path, how, isolation):
    waits = "import time\nopen('started', 'w')\ntime.sleep(1000)"
    write(tmp_path / "in", {"a.ipynb": RIGHT, "b.ipynb": [*RIGHT, waits], "c.ipynb": RIGHT})
    before = "import signal\nsignal.signal(signal.SIGINT, signal.default_int_handler)"
    before += "\nsignal.signal(signal.SIGHUP, signal.SIG_DFL)"
    with subprocess.Popen(
        command(
            tmp_path, "in", "--jobs=1", "--timeout=900", "--isolation", isolation, before=before
        ),
        cwd=tmp_path,
        env={**os.environ, "TMPDIR": str(tmp_path)},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    ) as process:
        try:
            wait_until(lambda: any("started" in names for _, _, names in os.walk(tmp_path)))
            wait_until(lambda: any(row["score"] for row in rows(tmp_path / "grades")))
            family = psutil.Process(process.pid).children(recursive=True)
        finally:
            process.send_signal(getattr(signal, how))
    table = [(row["student"], row["status"], row["score"]) for row in rows(tmp_path / "grades")]
    assert table[0] == ("a", "graded", "7")
    if how != "SIGKILL":
        assert process.returncode == 130
        assert table[1:] == [("b", "interrupted", ""), ("c", "interrupted", "")]
        assert not list(tmp_path.glob("spherelib-*"))

    def is_alive(member):
        with contextlib.suppress(psutil.NoSuchProcess):
            return member.status() != psutil.STATUS_ZOMBIE

    assert len(family) >= 2
    wait_until(lambda: not any(map(is_alive, family)))


def test_a_faulty_judge_is_not_the_students_zero(tmp_path):
    grade(tmp_path, write(tmp_path / "in", {"a.py": "def halve(x):\n    return x / 2"}))
    (row,) = rows(tmp_path / "grades")
    assert row["status"] == "grader error: halve raised RuntimeError('a fault in the judge')"
    assert row["score"] == row["halve"] == ""


def test_a_dead_worker_loses_only_its_own_job():
    jobs = ["1 + 1", "__import__('os')._exit(1)", "2 + 2"]
    assert list(pool.run(eval, jobs, 1)) == list(zip(jobs, [2, None, 4], strict=True))


@pytest.mark.parametrize(
    ("flag", "value", "words"),
    [
        ("--timeout", "0", "--timeout must be a positive number"),
        ("--timeout", "nan", "--timeout must be a positive number"),
        ("--jobs", "0", "--jobs must be at least 1"),
        ("--seed", "-1", "--seed must be at least 0"),
        ("--set", "99", "no exercise set '99'. The sets are 01"),
        ("--exercises", "none.py", "no file of exercises"),
    ],
)
def test_bad_flags_are_refused_before_anything_is_written(tmp_path, capsys, flag, value, words):
    from spherelib.cli import main

    write(tmp_path, {"a.ipynb": RIGHT})
    assert main(["grade", str(tmp_path), "--out", str(tmp_path / "out"), flag, value]) == 2
    assert words in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_set_may_be_named_in_three_ways():
    assert {exercise_sets.resolve(name) for name in ("4", "04", "04_correct_methods")} == {"04"}
