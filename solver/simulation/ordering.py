"""The one form of ordering up to a level. Look-ups call it as it is, and the loops compile it."""

UNLIMITED = 2**61


def order_up_to(level: int, position: int, capacity: int, supply: int, room: int) -> int:
    """Raises the echelon position towards the level, within the capacity, the stock upstream and
    the `room` under the cap on the stage's own stock."""
    return max(min(level - position, capacity, supply, room), 0)
