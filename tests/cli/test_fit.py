import os
import subprocess
import sys

import pytest

import lfjax
from tests.support import outside_file

pytestmark = pytest.mark.slow
EXAMPLE = ("fit", "--example", "simulated")
CLASSIC = ("--method", "elefan", "--method", "slca", "--method", "projmat")


def test_the_estimate_leads_and_every_method_follows(cli, simulated):
    run = cli(*EXAMPLE, "--seasonal", "--all-warnings", "--details")
    lines = run.out.splitlines()
    rows = {line.split()[0]: line.split() for line in lines[-9:-5]}
    assert run.status == 0
    assert lines[2:6] == lfjax.estimate(simulated, seasonal=True).summary()
    assert list(rows) == ["likelihood", "elefan", "slca", "projmat"]
    assert [float(value) for value in rows["likelihood"][1:6]] == pytest.approx(
        [50, 0.5, 0.3, 0.6, 0.1], rel=0.1
    )
    assert lines[-3].startswith("elefan: searched Linf")


def test_at_most_three_warnings_are_shown_and_the_rest_on_request(cli):
    few, every = (
        cli("fit", "--example", "octopus", *more).err.splitlines() for more in ([], ["--all-warnings"])
    )
    few, every = ([line for line in lines if line.lower().startswith("warning")] for lines in (few, every))
    assert len(few) <= 4 < len(every)
    assert few == [
        *every[: len(few) - 1],
        f"Warnings not shown: {len(every) - len(few) + 1}. Add --all-warnings to see them.",
    ]
    assert "do not determine growth" in few[0]


def test_the_flags_about_the_animal_reach_the_estimate(cli):
    flags = ("--taxon", "octopus", "--temperature", "26", "--prior", "longevity=1.5:0.3", "--prior", "z=6:2")
    found = cli("fit", "--example", "octopus", "--method", "likelihood", *flags, "--json").json
    answer = lfjax.estimate(
        lfjax.example("octopus"), taxon="octopus", temperature=26, priors={"longevity": (1.5, 0.3)}
    )
    assert found["estimate"] == answer.to_dict()
    assert found["fits"]["likelihood"]["options"]["priors"] == {"z": [6, 2]}


def test_an_undated_sample_gets_one_message_that_says_what_it_can_give(cli, simulated, tmp_path):
    lfjax.write(simulated.pool().replace(times=None), path := tmp_path / "one.csv")
    run = cli("fit", path)
    assert (run.status, run.err.count("warning:")) == (0, 1)
    assert "Powell-Wetherall" in run.err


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
    run = cli("fit", path, "--json", "--all-warnings")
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
        (("--method", "slca", "--window", "5"), "--window does not apply to estimate or slca"),
        (("--method", "slca", "--prior", "z=1:1"), "--prior z is not one of the estimate's"),
        (("--no-priors", "--prior", "k=1:1"), "Leave one of them out"),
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


def test_a_fit_compiles_nothing_and_draws_nothing(tmp_path):
    modules = command(*EXAMPLE, "--json", LFJAX_CACHE=str(tmp_path), JAX_COMPILATION_CACHE_DIR="")[1]
    assert not {"optax", "matplotlib"} & set(modules)
    assert not list(tmp_path.rglob("*.trace"))


def test_a_damaged_cache_is_mended(tmp_path):
    def run():
        words = ("surface", "--example", "simulated", "--method", "slca", "--json")
        return command(*words, LFJAX_CACHE=str(tmp_path))[0]

    first, traces = run(), {path: path.read_bytes() for path in tmp_path.rglob("*.trace")}
    assert traces
    for path, whole in traces.items():
        path.write_bytes(whole[:-50])
    assert run() == first
    assert all(path.stat().st_size == len(whole) for path, whole in traces.items())
