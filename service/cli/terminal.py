"""Text for a terminal."""

from collections.abc import Sequence


def columns(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)).rstrip() for row in rows)


def level_text(level: float | None) -> str:
    return "no order" if level is None else str(level)


def level_texts(
    levels: Sequence[float | None], reorder_points: Sequence[float | None] | None
) -> list[str]:
    return [
        level_text(level) + ("" if point is None else f" (reorder at {point})")
        for level, point in zip(levels, reorder_points or [None] * len(levels), strict=True)
    ]
