"""What the scheduler tells whoever keeps the metrics."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

Ending = Literal["solved", "refused", "failed", "timed_out", "cancelled"]


@dataclass
class SolveMeter:
    """`queue_length` counts this process's unfinished solves, wherever they run.

    Each listener is called on the event loop as a solve ends, with the seconds it ran for.
    """

    queue_length: int = 0
    listeners: list[Callable[[Ending, float], None]] = field(default_factory=list)

    def record(self, ending: Ending, seconds: float) -> None:
        for listener in self.listeners:
            listener(ending, seconds)
