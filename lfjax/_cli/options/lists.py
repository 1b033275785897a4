"""Options that hold a list of numbers."""

from lfjax._core.errors import InputError


def parse_list(flag: str, text: str) -> list[float]:
    """Numbers with commas between."""
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(
            f"{flag} is {text!r}; expected numbers with commas between, such as 3,5,7."
        ) from None
