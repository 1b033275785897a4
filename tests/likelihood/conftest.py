import pytest

import lfjax


@pytest.fixture(scope="session")
def fit(simulated):
    return lfjax.fit(simulated, "likelihood", seasonal=True)
