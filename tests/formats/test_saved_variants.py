"""The example project, saved in many ways, always gives the same instance."""

import csv
import io

import attrs
import pytest


@pytest.fixture
def rows(examples):
    text = (examples / "pumping-station.csv").read_text()
    return list(csv.reader(io.StringIO(text)))


@pytest.fixture
def same(read, example, examples):
    def same(name, content, prices=examples / "pumping-station-prices.csv"):
        instance = read(name, content, resources=prices, deadline=example.deadline)
        assert attrs.evolve(instance, name=example.name) == example
        return " ".join(instance.notes)

    return same


def as_csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def with_durations(rows, pattern):
    return [rows[0], *([*row[:2], pattern.format(row[2]), *row[3:]] for row in rows[1:])]


CHANGES = {
    "clean": lambda rows: rows,
    "title": lambda rows: [["Tender plan; draft, 2"], [], ["Name", "Northside"], *rows],
    "capitals": lambda rows: [[cell.upper() for cell in rows[0]], *rows[1:]],
    "spaces": lambda rows: [[f" {cell}\xa0" for cell in row] for row in rows],
    "empty rows": lambda rows: [it for row in rows for it in (row, [""] * len(row), [])],
    "indented": lambda rows: [["", "", *row] for row in rows],
    "days": lambda rows: with_durations(rows, "{} days"),
    "estimated": lambda rows: with_durations(rows, "{}d?"),
    "point": lambda rows: with_durations(rows, "{}.0"),
    "comma": lambda rows: with_durations(rows, "{},00"),
    "dashes": lambda rows: [[cell or "-" for cell in row] for row in rows],
    "total": lambda rows: [*rows, ["", "Total", "43", "", "", "6", "6", "7", "4"]],
    "heading": lambda rows: [*rows[:3], ["", "Wet well"], *rows[3:]],
    "header again": lambda rows: [*rows[:6], rows[0], *rows[6:]],
    "row of units": lambda rows: [rows[0], ["", "", "days", "", "", "pcs"], *rows[1:]],
    "extra columns": lambda rows: [
        [*rows[0], "Floor", "Who"],
        *([*it, "3", "us"] for it in rows[1:]),
    ],
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("delimiter", ",;\t")
def test_csv(same, rows, change, delimiter):
    same("plan.csv", as_csv(CHANGES[change](rows), delimiter=delimiter))


@pytest.mark.parametrize("change", CHANGES)
def test_xlsx(same, rows, workbook, change):
    typed = [[int(it) if it.isdigit() else it for it in row] for row in CHANGES[change](rows)]
    same("plan.XLSX", workbook(Cover=[["Tender"]], Plan=typed))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(same, rows, encoding, line_end):
    same("plan.CSV", as_csv(rows, lineterminator=line_end).encode(encoding))


def test_a_declared_separator(same, rows):
    same("plan.csv", "sep=:\n" + as_csv(rows, delimiter=":"))


def test_unused_columns_and_rows_are_named(same, rows):
    notes = same("plan.csv", as_csv(CHANGES["heading"](CHANGES["extra columns"](rows))))
    assert 'left unused: "Floor", "Who"' in notes
    assert '4 ("Wet well")' in notes


@pytest.mark.parametrize(
    ("fee", "rent"),
    [
        ("1.450,00 €", "585,50 €"),
        ("$1,450", "$585.50"),
        ("1.450", "585,5"),
        ("1 450", "585,50"),
        ("CHF 1'450.-", "585.50 CHF/day"),
        ("1.45E+03", "585.5"),
    ],
)
def test_prices(same, save, rows, examples, fee, rent):
    text = (examples / "pumping-station-prices.csv").read_text().replace(",", ";")
    text = text.replace("72.50", "7250e-2").replace("1450;585.50", f"{fee};{rent}")
    same("plan.csv", as_csv(rows), save("prices.csv", text.encode("cp1252")))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Façade", "Gerüst für Außenwände"]),
        ("cp1250", ["Wykop pod ławy", "Montaż dźwigarów", "Zbrojenie płyty", "Próba szczelności"]),
        ("cp1252", ["Fouille 20 m³ \u2013 côté est", "Œuvre à 5 €", "L\u2019étage n° 2"]),
        ("cp1252", ["Støpe såle", "Ø 400 rør"]),
        ("cp1250", ["Żuraw"]),
        ("cp1250", ["Výkop základů", "Jeřáb"]),
        ("cp1250", ["Födém öntése", "Tető"]),
        ("cp850", ["Gerüst", "Wände gießen"]),
        ("cp850", ["Béton", "Façade"]),
        ("cp1254", ["Döşeme", "Bağ kirişi için"]),
        ("gbk", ["基础开挖", "浇筑混凝土", "吊装"]),
        ("gbk", ["图纸", "模板"]),
        ("cp950", ["基礎開挖", "混凝土澆置"]),
        ("cp949", ["기초 굴착", "콘크리트 타설"]),
        ("cp1253", ["Εκσκαφή θεμελίων", "Σκυροδέτηση πλάκας"]),
        ("cp1251", ["Разработка котлована", "Монтаж балок", "Обратная засыпка"]),
        ("cp932", ["基礎の掘削", "クレーンの設置", "コンクリートを打つ"]),
    ],
)
def test_code_pages_are_recognised_and_named(table, encoding, names):
    text = "Name;Duration;Crane\n" + "".join(f"{name};1;1\n" for name in names)
    instance = table(text.encode(encoding))
    assert [activity.name for activity in instance.activities] == names
    assert "is not in UTF-8" in instance.notes[0]


def test_a_stray_byte_does_not_garble_the_rest(table, faults):
    content = "Name,Duration,Crane\nFaçade über Tür,1,1\n".encode() + b"Caf\xe9,1,1\n"
    assert faults(table, content)[0].startswith("plan.csv, line 3: ")
