"""`python -m lfjax`."""

from lfjax._cli.main import main

if __name__ == "__main__":
    main()
