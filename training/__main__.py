"""Make the estimate's weights again, and write them into the package. It takes about 35 minutes on one core.

python -m training [--parts 28] [--epochs 7] [--seed 0]
"""

import argparse

from lfjax._workflows.estimate.lengths import network
from training import advice, examples, learning


def main() -> None:
    """Simulate, learn, and then fit the advice with the new weights."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", type=int, default=28, help="of 10,000 tables and 0.25 GB of memory each")
    parser.add_argument("--epochs", type=int, default=7)
    parser.add_argument("--stocks", type=int, default=500, help="for the regression behind the advice")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    parts = (examples.make(10_000, 100 * given.seed + part) for part in range(given.parts))
    weights = learning.learn(examples.joined(parts, 10_000 * given.parts), given.epochs, given.seed)
    network.store(weights)
    network.store({**weights, "advice": advice.regression(given.stocks)})


if __name__ == "__main__":
    main()
