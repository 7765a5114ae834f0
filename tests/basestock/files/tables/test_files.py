import io
import zipfile
from datetime import date

import pytest

from basestock.limits import MAX_UNPACKED_BYTES
from solver import InputError
from tests.support.files import demand, read, refusal, workbook

CLEAN = "Item,Date,Quantity\n007,2024-01-15,5\nKäse,2024-01-16,2\n007,2024-01-28,3\n"
DEMAND = {"007": [5, 3], "Käse": [2, 0]}
ROWS = [
    ["Item", "Date", "Quantity"],
    ["007", date(2024, 1, 15), 5],
    ["Käse", date(2024, 1, 16), 2],
    ["007", "28.01.2024", "3"],
]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850"]
)
@pytest.mark.parametrize("separator", ",;\t|")
def test_encodings_and_separators(encoding, separator):
    assert demand(CLEAN.replace(",", separator).encode(encoding)) == DEMAND


@pytest.mark.parametrize(
    "text",
    [
        "Sales report\nPrinted,2024-02-01\n\n" + CLEAN + ",,\nTotal,,10\nEnd of report\n",
        "sep=,\r\n" + CLEAN.replace("\n", ",\r\n"),
        CLEAN + "007 Total,2024-01-28,8\n",
        CLEAN.replace("\n", "\r").replace(",", " , "),
        CLEAN.replace("007", '="007"').replace("Item,Date,Quantity", "ITEM,date,QTY (pcs)"),
        CLEAN.replace("Käse,", "Item,Date,Quantity\n007 Total,,5\nKa\u0308se,"),
    ],
)
def test_what_surrounds_the_table_changes_nothing(text):
    assert demand(text) == DEMAND


@pytest.mark.parametrize(
    ("key", "encoding"),
    [
        *(("Größe", "cp1252"), ("Café", "cp1252"), ("Piña", "cp1252"), ("Rør Ø12", "cp1252")),
        *(("Größe", "cp850"), ("Café", "cp850"), ("Tür", "cp850")),
        *(("Гайка", "cp1251"), ("六角ボルト", "cp932")),
    ],
)
def test_a_code_page_is_told_from_one_word(key, encoding):
    assert key in demand(CLEAN.replace("Käse", key).encode(encoding))


def test_a_guessed_code_page_is_owned_up_to_and_can_be_named():
    raw = CLEAN.encode("cp1252")
    assert any("code page" in each and "'Käse'" in each for each in read(raw).warnings)
    assert "Kдse" in demand(raw, encoding="cp1251")
    assert refusal(raw, encoding="rot13").field == "encoding"


def test_one_stray_byte_does_not_garble_the_other_lines():
    assert "line 5" in refusal(CLEAN.encode() + b"caf\xe9,2024-01-28,1\n").message


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CLEAN.replace(",5", ",5,5"), "Line 2 has 4 cells"),
        (CLEAN.replace("Käse", '"Käse'), "line 3 is not closed"),
        (CLEAN.replace(",5", ",n/a"), "'n/a' on line 2"),
        ("<html><table>", "not a table"),
        ("", "empty"),
        (b"PK\x03\x04 cut short", "damaged"),
        ("x" * 2**21, "limit"),
    ],
    ids=lambda value: value[:20],
)
def test_a_broken_file_is_refused_with_the_place(text, words):
    assert words in refusal(text).message


def test_a_workbook_has_its_table_anywhere():
    found = read(workbook((3, 2), Notes=[["Exported today"]], Empty=[], Sales=ROWS))
    assert {item.key: item.history.tolist() for item in found.items} == DEMAND
    assert (found.read_as["sheet"], found.read_as["header_line"]) == ("Sales", 4)


def test_of_two_sheets_the_user_chooses():
    raw = workbook(North=ROWS, South=ROWS[:2])
    assert "sheet=North or sheet=South" in refusal(raw).message
    assert demand(raw, sheet="south") == {"007": [5]}


def test_a_vast_sparse_sheet_meets_a_limit():
    rows = [*ROWS, *[[]] * 50_000, [None] * 4_000 + ["far"]]
    assert "12,000,000 cells" in refusal(workbook(Sales=rows)).message


def test_a_workbook_that_unpacks_vastly_meets_a_limit():
    content = io.BytesIO(workbook(Sales=ROWS))
    with (
        zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/padding.xml", "w") as member,
    ):
        for _ in range(MAX_UNPACKED_BYTES // 2**20):
            member.write(bytes(2**20))
    assert "512 MiB" in refusal(content.getvalue()).message


@pytest.mark.parametrize("encoding", ["unicode_escape", "raw_unicode_escape", "UTF7", "punycode"])
def test_a_notation_is_not_taken_for_a_code_page(encoding):
    with pytest.raises(InputError, match="is not known"):
        read("item,date,quantity\n\\ud800+2AA-,2024-01-01,3\n", encoding=encoding)
