"""All that a release offered is still there. `released-*.txt` are the records, and are never edited."""

from pathlib import Path

import pytest

from tests.interface import public
from tests.support import ROOT

RELEASES = sorted(Path(__file__).parent.glob("released-*.txt"))
each_release = pytest.mark.parametrize("record", RELEASES, ids=lambda path: path.stem)


def promised(record):
    lines = (line.partition(":") for line in record.read_text(encoding="utf-8").splitlines())
    return {subject: words.split() for subject, _, words in lines}


def broken(then, now):
    """What has gone, and the arguments that have left their positions."""
    for subject, words in then.items():
        if subject not in now:
            yield subject
            continue
        yield from (f"{subject}: {word}" for word in words if word not in now[subject])
        placed = words[: words.index("*")] if "*" in words else []
        if now[subject][: len(placed)] != placed:
            yield f"{subject}: the order of {' '.join(placed)}"


@each_release
def test_names_arguments_and_flags(record):
    then = {subject: words for subject, words in promised(record).items() if not subject.endswith("--json")}
    assert len(then) > 300
    assert list(broken(then, public.python_lines() | public.flag_lines())) == []


@pytest.mark.slow
@each_release
@pytest.mark.parametrize("run", public.JSON_RUNS, ids=lambda run: run.split()[0])
def test_json_keys(record, run, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert set(promised(record)[f"{run.split()[0]} --json"]) - set(public.json_keys(run)) == set()


def test_each_kind_of_break_is_noticed():
    then = {"f()": ["a", "b", "*", "c"], "Gone": []}
    assert list(broken(then, {"f()": ["a", "b", "c", "*", "d"], "Gone": []})) == []
    assert list(broken(then, {"f()": ["a", "*", "b"]})) == ["f(): c", "f(): the order of a b", "Gone"]
