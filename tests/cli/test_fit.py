import os
import subprocess
import sys

import pytest

import lfjax
from tests.support import outside_file

EXAMPLE = ("fit", "--example", "simulated")
CLASSIC = ("--method", "elefan", "--method", "slca", "--method", "projmat")


def test_the_table_shows_every_method_and_recommends_the_likelihood(cli):
    run = cli(*EXAMPLE, "--seasonal")
    rows = {line.split()[0]: line.replace("*", "").split() for line in run.out.splitlines()[4:8]}
    assert run.status == 0
    assert list(rows) == ["likelihood", "elefan", "slca", "projmat"]
    assert [float(value) for value in rows["likelihood"][1:6]] == pytest.approx(
        [50, 0.5, 0.3, 0.6, 0.1], rel=0.1
    )
    assert "* Recommended" in run.out
    assert "warning: The methods disagree" in run.err


def test_json_is_the_librarys_fit(cli, simulated):
    run = cli(*EXAMPLE, *CLASSIC, "--linf", "45:60", "--k", "0.3:1", "--window", "7", "--json")
    assert list(run.json["fits"]) == ["elefan", "slca", "projmat"]
    assert run.json["fits"]["elefan"] == lfjax.fit(simulated, linf=(45, 60), k=(0.3, 1), window=7).to_dict()
    assert run.json["recommended"] is None


def test_the_first_sample_of_a_starting_point_is_one(cli):
    run = cli(*EXAMPLE, "--method", "elefan", "--starting-point", "1:17.5", "--json")
    assert run.json["fits"]["elefan"]["options"]["starting_point"] == [0, 17.5]


def test_a_method_that_cannot_use_the_table_is_left_out_unless_it_was_named(cli, simulated, tmp_path):
    lfjax.write(simulated.select(samples=[6]), path := tmp_path / "one.csv")
    run = cli("fit", path, "--json")
    assert list(run.json["skipped"]) == ["projmat"]
    assert "projmat: Left out" in run.err
    assert cli("fit", path, "--method", "projmat").status == 2
    assert "different seasons" in cli("fit", path, "--seasonal").err


def test_the_octopus_gets_one_warning_that_growth_is_undetermined(cli):
    run = cli("fit", "--example", "octopus", *CLASSIC)
    assert run.status == 0
    assert run.err.count("do not determine growth") == 1


@pytest.mark.parametrize("name", ["alba", "shepherd"])
def test_real_tables(cli, name):
    fits = cli("fit", outside_file(f"peer/{name}.csv"), *CLASSIC, "--json").json["fits"]
    assert all(fit["converged"] and fit["k"] > 0 for fit in fits.values())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--k", "0:1"), "is 0"),
        (("--k", "fast"), "--k is 'fast'; expected LO:HI"),
        (("--method", "elefan", "--window", "4"), "window is 4"),
        (("--method", "slca", "--window", "5"), "--window does not apply to slca"),
        (("--method", "magic"), "method is 'magic'"),
    ],
)
def test_bad_flags_give_one_message(cli, arguments, message):
    run = cli(*EXAMPLE, *arguments)
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert message in run.err


def command(*arguments, **environment):
    code = "import sys, atexit, lfjax._cli.main as m; atexit.register(lambda: print(*sys.modules)); m.main()"
    environment = {**os.environ, **environment}
    done = subprocess.run(
        [sys.executable, "-c", code, *arguments], capture_output=True, text=True, env=environment
    )
    assert done.returncode == 0, done.stderr
    *out, modules = done.stdout.splitlines()
    return out, modules.split()


@pytest.mark.parametrize("arguments", [["--help"], ["fit", "--help"], ["show", "--example", "octopus"]])
def test_help_and_show_do_not_import_jax(arguments):
    assert "jax" not in command(*arguments)[1]


def test_a_second_run_traces_nothing_and_a_damaged_cache_is_mended(tmp_path):
    def run():
        return command(*EXAMPLE, "--method", "slca", "--json", LFJAX_CACHE=str(tmp_path / "cache"))

    (first, traced), (second, modules) = run(), run()
    assert first == second
    assert "optax" in traced  # imported only while the climb is traced
    assert "optax" not in modules
    assert "matplotlib" not in traced
    for path in (tmp_path / "cache").glob("*.trace"):
        path.write_bytes(path.read_bytes()[:-50])
    assert run()[0] == first
