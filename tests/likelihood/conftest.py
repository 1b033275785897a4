"""Tables here have at most 12 samples and 63 classes, so that they share one compilation."""

import pytest

import lfjax


@pytest.fixture(scope="session")
def fit(simulated):
    return lfjax.fit(simulated, "likelihood", seasonal=True)
