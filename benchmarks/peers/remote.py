"""The loop that runs in a peer's environment, where none of our dependencies is installed."""

import json
import sys
from collections.abc import Callable

from benchmarks.memory import peak_bytes


def answer_calls(*functions: Callable[..., dict]) -> None:
    """One line of JSON in, one out."""
    by_name = {function.__name__: function for function in functions}
    replies, sys.stdout = sys.stdout, sys.stderr
    for name, arguments in map(json.loads, sys.stdin):
        answer = by_name[name](**arguments) | {"peak_bytes": peak_bytes()}
        print(json.dumps(answer), file=replies, flush=True)
