import codecs

import pytest

from service.http.json_body import read_document
from service.http.problems import UnreadableBody
from solver import InputError

TEXT = '\r\n {"unit": 0.5, "stages": [{"capacity": "12.000"}]}\r\n'


@pytest.mark.parametrize(
    "raw",
    [
        *(TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-32")),
        TEXT.encode("utf-16-le"),
        TEXT.encode("utf-16-be"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    ],
    ids=range(7),
)
def test_every_unicode_encoding_reads_the_same(raw):
    assert read_document(raw) == {"unit": 0.5, "stages": [{"capacity": "12.000"}]}


@pytest.mark.parametrize(
    ("raw", "field", "cure"),
    [
        (b'{"unit": 1, "unit": 2}', "unit", "more than once"),
        (b'{"stages": [{}, {"capacity": 1, "capacity": 2}]}', "stages.1.capacity", "more than"),
        (b'{"demand": {"mean": NaN}}', "demand.mean", "finite"),
        (b'{"values": [1, -Infinity]}', "values.1", "finite"),
        (b'{"unit": 1e999}', "unit", "finite"),
        pytest.param(b'{"unit": 1' + b"0" * 400 + b"}", "unit", "finite", id="400 digits"),
        (b"[]", "", "one JSON object"),
        (b"null", "", "one JSON object"),
        pytest.param(b'{"a":' * 33 + b"1" + b"}" * 33, "", "32 levels", id="33 levels"),
        pytest.param(b"[" * 100_000, "", "32 levels", id="past the interpreter's stack"),
    ],
)
def test_doubtful_json_is_refused_by_its_place(raw, field, cure):
    with pytest.raises(InputError, match=cure) as refusal:
        read_document(raw)
    assert [error.field for error in refusal.value.errors] == [field]


@pytest.mark.parametrize(
    ("raw", "cause"),
    [
        (b" \n", "empty"),
        (b'{\n"unit": 1,5}', "line 2"),
        ('{"größe": 1}'.encode("cp1252"), "UTF-8"),
        pytest.param(b'{"unit": ' + b"9" * 5000 + b"}", "digits", id="5000 digits"),
    ],
)
def test_what_is_not_json_is_refused_with_the_cause(raw, cause):
    with pytest.raises(UnreadableBody, match=cause):
        read_document(raw)
