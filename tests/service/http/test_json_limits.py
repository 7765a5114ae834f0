import json

import pytest

from service.http.json_limits import check_outline
from service.limits import MAX_BATCH_ITEMS
from solver import InputError


@pytest.mark.parametrize("text", ['[{,"' * 200_000, "\\", '\\"[', "\\" * 300_001], ids=range(4))
def test_marks_within_text_do_not_count(text):
    body = json.dumps([text, text, text]).encode()
    check_outline(body, 3, is_batch=False)
    with pytest.raises(InputError, match="at most 2 values"):
        check_outline(body, 2, is_batch=False)


def test_items_are_counted_exactly_whatever_they_hold():
    def batch(count):
        return json.dumps({"items": [{"key": "],[", "in_transit1": [1, 2]}] * count}).encode()

    check_outline(batch(MAX_BATCH_ITEMS), 10**6, is_batch=True)
    with pytest.raises(InputError, match="20,000 items"):
        check_outline(batch(MAX_BATCH_ITEMS + 1), 10**6, is_batch=True)
