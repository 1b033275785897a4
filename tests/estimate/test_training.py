"""The script that makes the weights, and the shipped weights against its simulator."""

import numpy as np
import pytest

from lfjax._workflows.estimate.lengths import network
from training import advice, examples, learning, stocks


@pytest.fixture(scope="module")
def fresh():
    return examples.make(256, seed=999)


def test_a_seed_fixes_a_table_and_a_change_of_sampling_keeps_its_stock():
    first, again, more = stocks.table(4), stocks.table(4), stocks.table(4, "fish")
    np.testing.assert_array_equal(first.counts, again.counts)
    assert (more.k, more.counts.sum()) == (first.k, pytest.approx(4 * first.counts.sum(), rel=0.15))


@pytest.mark.slow
def test_the_shipped_weights_belong_to_these_features_and_this_simulator(fresh):
    """They pick the true cell out of 128 far better than chance, which would give a loss of 4.85."""
    scores = network.outputs(network.stored_weights(), fresh.summary, fresh.by_cell.astype(np.float32))[
        ..., 0
    ]
    loss = np.log(np.exp(scores).sum(axis=1)) - scores[np.arange(256), fresh.place]
    assert loss.mean() < 3.3


@pytest.mark.slow
def test_learning_makes_weights_of_the_shipped_kind(fresh, monkeypatch, capsys):
    monkeypatch.setattr(learning, "_HELD_OUT", 128)
    weights = learning.learn(examples.joined([fresh, fresh], 512), 40, seed=0) | {
        "advice": advice.regression(3)
    }
    shipped = {name: values.shape for name, values in network.stored_weights().items() if name != "format"}
    assert {name: values.shape for name, values in weights.items()} == shipped
    losses = [float(line.split("[")[1].split()[0]) for line in capsys.readouterr().out.splitlines()[:40]]
    assert losses[-1] < losses[0] - 1
