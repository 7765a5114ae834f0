"""One known history, written in random ways, is read as that history, asked about, or marked."""

import random
from collections import Counter
from datetime import date, timedelta
from itertools import pairwise

from basestock import InputError, read_sales
from basestock.files.sales.questions import with_answer
from basestock.messages.severity import is_serious

KEYS = ("A-100", "B-205", "C-310", "D-415")
WEEKS = [date(2024, 1, 15) + timedelta(weeks=week) for week in range(14)]
_random = random.Random(0)
HISTORY = {key: [_random.randint(2, 14) for _ in WEEKS] for key in KEYS}
ROLES = ("item", "date", "quantity", "money", "customer", "status", "type", "document")
# The headings of the roles; then a done and a cancelled status, a sale, a receipt and a total.
LANGUAGES = [
    "SKU,Date,Qty,Amount,Customer,Status,Type,Invoice No,Shipped,Cancelled,Sale,Purchase,Total",
    "Artikel,Datum,Menge,Betrag,Kunde,Status,Bewegungsart,Beleg,"
    "Geliefert,Storniert,Verkauf,Einkauf,Summe",
    "Produit,Date,Quantité,Montant,Client,Statut,Type,Facture,Livré,Annulé,Vente,Achat,Total",
    "Artículo,Fecha,Cantidad,Importe,Cliente,Estado,Tipo,Factura,"
    "Entregado,Anulado,Venta,Compra,Total",
    "商品编码,日期,数量,金额,客户,状态,类型,单号,已发货,已取消,销售,采购,合计",
    "Zorp,Blick,Fnum,Grall,Wim,Plon,Trask,Yib,Vorn,Skeb,Mulf,Drix,Total",  # no language
]


def movements(rng, words, extras):
    """Each line by role. Only those that are done and are sales belong to the history."""
    done, cancelled, sale, receipt = words
    lines, is_split = [], rng.random() < 0.5

    def add(key, day, quantity, status=done, kind=sale):
        money, customer = quantity * (2.35 + KEYS.index(key)), f"Firm {rng.randint(1, 30)}"
        cells = (key, day, quantity, money, customer, status, kind, f"INV{day.toordinal()}")
        lines.append(dict(zip(ROLES, cells, strict=True)))

    for week, monday in enumerate(WEEKS):
        for key in KEYS:
            sold = HISTORY[key][week]
            later = rng.randrange(sold) if is_split else 0
            add(key, monday, sold - later)
            if later:
                add(key, monday + timedelta(days=rng.randint(1, 4)), later)
            if "status" in extras and rng.random() < 0.15:
                add(key, monday, rng.randint(2, 14), status=cancelled)
            if "type" in extras and rng.random() < 0.15:
                add(key, monday, rng.choice([10, 50, 100]), kind=receipt)
    return lines


def export(seed):
    """The file, and the answers of someone who knows what it holds."""
    rng = random.Random(seed)
    *headings, done, cancelled, sale, receipt, total = rng.choice(LANGUAGES).split(",")
    name = dict(zip(ROLES, headings, strict=True))
    separator, form = rng.choice(",;\t"), rng.choice(["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y"])
    layout = rng.choice(["lines"] * 3 + ["first line only", "subtotals", "rows", "columns"])
    right = {(role, name[role]) for role in ("item", "date", "quantity")}
    if layout == "rows":
        rows = [[name["item"], *WEEKS, total], *([k, *h, sum(h)] for k, h in HISTORY.items())]
    elif layout == "columns":
        rows = [[name["date"], *KEYS], *zip(WEEKS, *HISTORY.values(), strict=True)]
        right = {("item", "columns"), ("date", name["date"])}
    else:
        extras = [role for role in ROLES[3:] if rng.random() < 0.4]
        roles = rng.sample([*ROLES[:3], *extras], 3 + len(extras))
        lines = movements(rng, (done, cancelled, sale, receipt), extras)
        if layout == "first line only":
            roles.sort(key=lambda role: role != "date")
            lines.sort(key=lambda line: line["date"])
            lines[1:] = [
                line | {"date": ""} if line["date"] == above["date"] else line
                for above, line in pairwise(lines)
            ]
        elif layout == "subtotals":
            lines += [{"item": f"{k} {total}", "quantity": sum(h)} for k, h in HISTORY.items()]
            lines.sort(key=lambda line: line["item"])
        rows = [[name[r] for r in roles], *([line.get(r, "") for r in roles] for line in lines)]
        right |= {("keep", f"{name['status']}={done}"), ("keep", f"{name['type']}={sale}")}
        right |= {("sales", sale), ("movement", name["type"])}
        right |= {("ignore", name[role]) for role in ("money", "customer", "document")}

    def written(cell):
        if isinstance(cell, float):
            return f"{cell:.2f}".replace(".", "," if separator == ";" else ".")
        return f"{cell:{form}}" if isinstance(cell, date) else str(cell)

    title = rng.choice(["", "", "Report 7\n\n"])
    text = title + "".join(separator.join(map(written, row)) + "\n" for row in rows)
    return text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"])), right


def outcome(seed):
    (file, right), options = export(seed), {}
    for _ in ROLES:
        try:
            found = read_sales(file, **options)
            break
        except InputError as error:
            offered = [each for fault in error.errors for each in fault.params.get("choices", ())]
            if not (chosen := [c for c in offered if (c["name"], c["value"]) in right]):
                return f"no right choice: {error}"
            for each in chosen:
                options = with_answer(options, each["name"], each["value"])
    else:
        return "asked without end"
    if sorted(item.key for item in found.items) != list(KEYS):
        return "other items"
    if found.buckets != [week.isoformat() for week in WEEKS]:
        return "other periods"
    wrong = [item for item in found.items if item.history.tolist() != HISTORY[item.key]]
    if not wrong:
        return "asked" if options else "unaided"
    # Only a column whose heading and values are in no language leaves the file open.
    is_open = any(value == "Plon=Vorn" for _, value in right)
    is_marked = all(any(map(is_serious, item.warnings)) for item in wrong)
    return "marked" if is_open and is_marked else f"other numbers, marked: {is_marked}"


def test_any_export_gives_the_history_or_a_question():
    outcomes = {seed: outcome(seed) for seed in range(150)}
    assert {s: o for s, o in outcomes.items() if o not in ("unaided", "asked", "marked")} == {}
    counts = Counter(outcomes.values())
    assert counts["unaided"] >= 0.75 * len(outcomes) and counts["asked"]
