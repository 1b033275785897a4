import numpy as np
import pandas as pd
import pytest
import xarray

import lfjax
from tests.support import ROOT

EXAMPLE = ("surface", "--example", "simulated")
FLAGS = ("--linf", "45:60:4", "--k", "0.3:0.7:5", "--c", "0:0.6:3", "--wp", "0.1:0.6:2")
GRID = lfjax.Grid(np.linspace(45, 60, 4), np.linspace(0.3, 0.7, 5), [0, 0.3, 0.6], [0.1, 0.6])


@pytest.mark.parametrize("keep", [None, 7])
@pytest.mark.parametrize("suffix", ["csv", "nc"])
@pytest.mark.slow
def test_a_saved_surface_reads_back_the_same(cli, simulated, tmp_path, suffix, keep):
    path = tmp_path / f"surface.{suffix}"
    run = cli(*EXAMPLE, *FLAGS, "--window", "7", "--out", path, "--json", *(["--keep", keep] if keep else []))
    made, read = lfjax.surface(simulated, GRID, window=7, keep=keep), lfjax.read_surface(path)
    xarray.testing.assert_identical(read.to_xarray(), made.to_xarray())
    assert (read.method, read.options, read.unit) == (made.method, made.options, "cm")
    assert run.json["best"]["score"] == made.best().score


@pytest.mark.slow
def test_other_tools_open_the_files(cli, simulated, tmp_path):
    made = lfjax.surface(simulated, GRID)
    for name in ("s.csv", "s.nc"):
        lfjax.write_surface(made, tmp_path / name)
    assert pd.read_csv(tmp_path / "s.csv").score.to_numpy() == pytest.approx(made.score.ravel())
    dataset = xarray.load_dataset(tmp_path / "s.nc")
    assert np.array_equal(dataset.score, made.score)
    assert dataset.format_version == 1


@pytest.mark.parametrize("name", ["surface-1.csv", "surface-1.nc", "surface-1-kept.csv", "surface-1-kept.nc"])
def test_files_of_format_1_still_open(name):
    surface = lfjax.read_surface(ROOT / "tests" / "formats" / name)
    best = surface.best()
    assert (surface.method, surface.grid.shape, surface.complete) == (
        "slca",
        (2, 3, 2, 1),
        "kept" not in name,
    )
    assert [best.linf, best.k, best.c, best.wp] == [50, 0.5, 0.6, 0.1]
    assert best.score == pytest.approx(450.8, abs=0.1)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda lines: lines[:-1], "has 11 rows; expected 12"),
        (lambda lines: [*lines[:2], *lines[:1:-1]], "not in the grid's order"),
        (lambda lines: [lines[0], lines[1].replace('format"": 1', 'format"": 2'), *lines[2:]], "Upgrade"),
        (lambda lines: ["length,count", "1,2"], "its header is"),
        (lambda lines: [*lines[:5], "x,y", *lines[6:]], "cannot be read"),
    ],
)
def test_a_changed_file_is_refused(damage, message, tmp_path):
    lines = (ROOT / "tests" / "formats" / "surface-1.csv").read_text().splitlines()
    (tmp_path / "s.csv").write_text("\n".join(damage(lines)))
    with pytest.raises(lfjax.InputError, match=message):
        lfjax.read_surface(tmp_path / "s.csv")


@pytest.mark.slow
def test_the_default_grid_is_what_fit_searches(cli, simulated, tmp_path):
    run = cli(*EXAMPLE, "--out", tmp_path / "s.nc")
    surface, fit = lfjax.read_surface(tmp_path / "s.nc"), lfjax.fit(simulated)
    assert "10,000 cells" in run.out
    assert surface.grid.k[[0, -1]] == pytest.approx(fit.ranges["k"])
    assert surface.options == fit.options


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--out", "surface.txt"), "expected .nc"),
        (("--out", "no/such/folder.csv"), "does not exist"),
        (("--k", "0.1:1:2.5"), "whole number"),
        (("--k", "1:0.1"), "low <= high"),
        (("--c", "0:2"), "from 0 to 1"),
        (("--wp", "0.5"), "C is 0"),
        (("--linf", "40:70:1000", "--k", "0.1:1:1000", "--c", "0:1:1000", "--wp", "0:1:1000"), "--keep"),
    ],
)
def test_bad_flags_give_one_message(cli, arguments, message):
    run = cli(*EXAMPLE, *arguments)
    assert (run.status, run.out) == (2, "")
    assert message in run.err


@pytest.mark.parametrize("command", ["show", "surface", "bootstrap", "sensitivity", "modes", "report"])
def test_no_command_writes_over_its_input(cli, simulated, tmp_path, command):
    lfjax.write(simulated, path := tmp_path / "catch.csv")
    (link := tmp_path / "link.csv").symlink_to(path)
    before, run = path.read_bytes(), cli(command, path, "--out", link)
    assert (run.status, path.read_bytes()) == (2, before)
    assert "also read by this command" in run.err
