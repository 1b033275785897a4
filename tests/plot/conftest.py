import matplotlib.pyplot as plt
import pytest

import lfjax


@pytest.fixture(autouse=True)
def drawn():
    """No window opens, and every figure that a test leaves must render."""
    plt.switch_backend("agg")
    yield
    try:
        for number in plt.get_fignums():
            plt.figure(number).draw_without_rendering()
    finally:
        plt.close("all")


@pytest.fixture(scope="session")
def likelihood(simulated):
    return lfjax.fit(simulated, "likelihood", seasonal=True)


@pytest.fixture(scope="session")
def assessed(simulated, likelihood):
    return lfjax.assessment(simulated, likelihood, m=0.6, lm50=25)
