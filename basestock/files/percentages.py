"""The percent sign, in a cell, a flag or the page. `--help` reads this, so it loads no NumPy."""

from collections.abc import Callable


def without_percent(text: str) -> str:
    return text.strip("% ")


def read_rate(text: str, number: Callable[[str], float]) -> float:
    """What `number` reads in the text, and a hundredth of that if it has a percent sign."""
    return number(without_percent(text)) / (100 if "%" in text else 1)


def read_amount(text: str) -> float | None:
    """A flag's or a parameter's number from 0 up, or else None."""
    try:
        value = read_rate(text, float)
    except ValueError:
        return None
    return value if value >= 0 else None
