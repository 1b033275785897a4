"""Bad options get one message, before any work is done."""

import pytest

import lfjax
from lfjax import likelihood
from lfjax._cli.options.likelihood import likelihood_options


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"cvk": 0.1}, "Try: cv_k"),
        ({"window": 5}, "no parameter or option 'window'"),
        ({"fixed": [("z", 1)]}, "expected a dict"),
        ({"z": -1}, "above 0"),
        ({"cv_linf": 10}, "from 0 to 0.5"),
        ({"z": 1, "fixed": {"z": 2}}, "given twice"),
        ({"linf": (70, 40)}, "low <= high"),
        ({"priors": {"k": (0.5, 0)}}, "sd above 0"),
        ({"priors": {"k": (0.5, 0.1)}, "k": 0.5}, "fixed and has a prior"),
        ({"priors": {"c": (0.5, 0.1)}}, "needs seasonal=True"),
        ({"wp": 0.3}, "needs seasonal=True"),
        ({"second_share": 0.3}, "needs pulses=2"),
        ({"selection": False, "l50": 10}, "needs selection=True"),
        ({"l50": 12, "l95": 10}, "more than l50"),
        ({"dome_sd": 8}, "needs dome=True"),
        ({"year_round_share": (0, 0.5)}, "needs year_round=True"),
        ({"timing_sd": 2}, "from 0 to 0.3"),
        ({"max_sample_size": 0}, "max_sample_size"),
        ({"pulses": 3}, "from 1 to 2"),
    ],
)
def test_bad_options(simulated, options, words):
    with pytest.raises(lfjax.InputError, match=words):
        likelihood.fit(simulated, **options)


def test_bad_tables(simulated):
    with pytest.raises(lfjax.InputError, match="different seasons"):
        likelihood.fit(simulated.select(samples=0), seasonal=True)
    with pytest.raises(lfjax.InputError, match="without dates"):
        likelihood.fit(simulated.replace(times=None))
    with pytest.raises(lfjax.InputError, match="at least 3"):
        likelihood.fit(simulated.rebin(40))


def test_command_line_options():
    assert likelihood_options() == {}
    assert likelihood_options(["Z=1.2", "cv-k=0:0.2"], ["linf=50:5"], 2, True) == {
        "fixed": {"z": 1.2},
        "ranges": {"cv_k": (0, 0.2)},
        "priors": {"linf": (50, 5)},
        "pulses": 2,
        "selection": False,
    }


@pytest.mark.parametrize("arguments", [(["z"],), (["z=high"],), (["z=1", "z=2"],), (None, ["k=0.5"])])
def test_bad_command_line_options(arguments):
    with pytest.raises(lfjax.InputError, match=r"--fix|--prior"):
        likelihood_options(*arguments)
