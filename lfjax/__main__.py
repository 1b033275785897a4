"""`python -m lfjax`."""

from lfjax.cli.main import main

if __name__ == "__main__":
    main()
