"""Text for a terminal."""


def columns(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)).rstrip() for row in rows)


def level_text(level: float | None) -> str:
    return "no order" if level is None else str(level)
