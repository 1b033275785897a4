import dataclasses
import subprocess
import sys

import pytest

import lfjax
from lfjax._cli.options import source
from lfjax._io.assembly.hints import Hints
from tests.io.samples import COUNTS, DATES, TABLE, assert_same, long, per_fish, text, wide


@pytest.fixture
def saved(tmp_path):
    def save(rows):
        (path := tmp_path / "catch.csv").write_text(text(rows))
        return path

    return save


def test_show_gives_the_account_and_histograms(cli, saved):
    run = cli("show", saved([*wide(), ["Total", 17, 19, 22]]), "--unit", "cm")
    assert (run.status, run.err) == (0, "")
    for part in (
        "wide: a row for each class",
        "3, 2020-01-16 to 2020-03-17",
        "1 cm wide, from 10 to 15",
        "row 7",
    ):
        assert part in run.out
    assert "2020-01-16    17  11.74  ▃▃▃███▄▄▄   ▁▁▁" in run.out


def test_show_as_json(cli, saved):
    rows = [*long(), ["2020-04-01", 10.5, 0], [DATES[0], 125.5, 1], [DATES[0], "", 4]]
    run = cli("show", saved(rows), "--json")
    assert run.json["edges"][:2] == [10, 11]
    assert run.json["times"][:3] == TABLE.times.tolist()
    assert run.json["counts"][1][:5] == COUNTS[1].tolist()
    assert [run.json[key] for key in ("empty_samples", "outliers", "skipped_rows")] == [
        ["2020-04-01"],
        [125.5],
        1,
    ]
    assert run.err.count("warning:") == 3


def test_every_hint_has_a_flag():
    flags = {name for options in source._PANELS.values() for name in options}
    assert flags == {field.name for field in dataclasses.fields(Hints)}


def test_flags_reach_the_reader(cli, saved, tmp_path):
    rows = [["sp", "when", "x"], *([name, "1/2/2020", row[1]] for row in per_fish()[1:] for name in "ABC")]
    flags = "--length x --month-first --where sp=A --where sp=B --width 5 --catch-weight 6 --sample-weight 2"
    assert cli("show", saved(rows), *flags.split(), "--out", tmp_path / "clean.csv").status == 0
    data = lfjax.read(tmp_path / "clean.csv")
    assert_same(data, lfjax.LengthFrequency([10, 15], "2020-01-02", [348]))
    assert data.sample_size.tolist() == [116]
    assert cli("show", "--example", "octopus", "--width", "10", "--json").json["edges"][:2] == [62.5, 72.5]


@pytest.mark.parametrize(
    "arguments", [[], ["none.csv"], ["--example", "cod"], ["--example", "octopus", "--where", "x"]]
)
def test_bad_input_is_one_message(cli, arguments):
    run = cli("show", *arguments)
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)


def test_users_text_cannot_command_the_terminal(cli, saved):
    run = cli("show", saved(wide(["a\x1b[2J", "b", "c"])))
    assert "a\\x1b[2J" in run.out
    assert "\x1b" not in run.out + run.err


def test_show_reads_standard_input_without_jax_on_an_ascii_terminal():
    script = (
        "import sys; from lfjax._cli.main import main\n"
        "sys.stdout.reconfigure(encoding='ascii')\n"
        "try: main(['show', '-'])\n"
        "finally: assert not {'jax', 'pandas'} & set(sys.modules)"
    )
    content = text(wide(corner="Tamaño")).encode()
    run = subprocess.run([sys.executable, "-c", script], input=content, capture_output=True, check=True)
    assert b"@@@" in run.stdout
