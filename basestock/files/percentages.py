"""The percent sign, in a cell, a flag or the page. `--help` reads this, so it loads no NumPy."""

from collections.abc import Callable


def without_percent(text: str) -> str:
    return text.strip("% ")


def read_rate(text: str, number: Callable[[str], float]) -> float:
    """What `number` reads in the text, and a hundredth of that if it has a percent sign."""
    return number(without_percent(text)) / (100 if "%" in text else 1)
