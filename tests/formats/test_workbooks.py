import datetime
from decimal import Decimal

import pytest

from rrpkit import Link, Rate, Resource

PRICES = [["Resource", "Procurement cost", "Renting cost"], ["Crane", 1.125, 0.1 + 0.2]]


@pytest.fixture
def book(read, workbook):
    """Read a workbook whose one activity has this duration and this remark."""

    def book(duration=3, remark="", **more):
        plan = [["Name", "Duration", "Crane", "Remark"], ["Lift", duration, 1, remark]]
        return read("plan.xlsx", workbook(Plan=plan, Rates=PRICES, **more))

    return book


def test_prices_come_from_another_sheet_as_the_spreadsheet_shows_them(book):
    instance = book(Contacts=[["Who"]])
    assert instance.resources == (Resource("Crane", Decimal("1.125"), Decimal("0.3")),)
    assert 'Sheets of plan.xlsx that were left unused: "Contacts".' in instance.notes


def test_a_formula_counts_by_its_stored_value(book):
    instance = book("=2*4", edit=lambda xml: xml.replace("<v />", "<v>8</v>"))
    assert instance.activities[0].duration == 8


@pytest.mark.parametrize("stored", ["<v />", "<v>0</v>"])
def test_a_formula_that_was_never_calculated_is_a_fault(book, faults, stored):
    (fault,) = faults(book, "=2*4", edit=lambda xml: xml.replace("<v />", stored))
    assert fault.startswith(
        'plan.xlsx, sheet "Plan", row 2, column "Duration": this formula has no'
    )


def test_a_broken_cell_matters_only_where_it_is_used(book, faults):
    assert book(remark="=A1").deadline == book(remark="#REF!").deadline == 3
    assert "holds the error #REF!" in faults(book, "#REF!")[0]


def test_a_unit_that_only_the_cell_format_shows_is_heeded(book):
    def in_weeks(workbook):
        workbook["Plan"]["B2"].number_format = '0 "weeks"'

    assert "a period is one week" in " ".join(book(prepare=in_weeks).notes)


def test_a_rate_that_only_the_cell_format_shows_is_heeded(book):
    def per(unit):
        def prepare(workbook):
            workbook["Rates"]["C2"] = 1.125
            workbook["Rates"]["C2"].number_format = f'#,##0.00 "€/{unit}"'

        return prepare

    assert book(prepare=per("week")).resources[0].rates == (Rate(5, "1.125"),)
    assert book(prepare=per("day")).resources[0].renting_cost == Decimal("1.125")


def test_links_that_the_spreadsheet_took_for_a_decimal_number(read, workbook, faults):
    plan = [["ID", "Name", "Duration", "Predecessors", "Crane"], [3, "C", 1, 1.2, 1]]
    (fault,) = faults(read, "plan.xlsx", workbook(Plan=plan, Rates=PRICES))
    assert fault.endswith('Separate links with ";".')


def test_a_number_that_the_spreadsheet_turned_into_a_date_is_a_fault(book, faults):
    assert "is not a number" in faults(book, datetime.date(2027, 5, 2))[0]


def test_of_two_plans_one_must_be_hidden(book, faults):
    def hide(workbook):
        workbook["Old"].sheet_state = "hidden"

    old = [["Name", "Duration", "Crane"], ["Lift", 9, 1]]
    assert 'the sheets "Plan" and "Old"' in faults(book, Old=old)[0]
    assert book(Old=old, prepare=hide).deadline == 3


def test_a_wrong_declared_size_loses_no_rows(book):
    assert book(edit=lambda xml: xml.replace('ref="A1:D2"', 'ref="A1:A1"')).deadline == 3


def test_the_size_limit_holds_when_unzipped(book, faults):
    (fault,) = faults(
        book, edit=lambda xml: xml.replace("<sheetData>", "<sheetData>" + " " * 26_000_000)
    )
    assert "unzipped, the file is larger than the limit of 50 MB" in fault


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("plan.xlsx", b"Name,Duration\n", "not an .xlsx workbook"),
        ("plan.xlsx", b"\xd0\xcf\x11\xe0 and more", "old .xls file, or has a password"),
        ("plan.csv", b"PK\x03\x04 and more", "a workbook or an archive, not text"),
    ],
)
def test_a_file_that_is_not_what_its_extension_says(read, faults, name, content, cause):
    assert cause in faults(read, name, content)[0]


def test_a_merged_cell_counts_for_every_row_that_it_covers(read, workbook):
    def merge(workbook):
        for area in ("A1:A2", "B1:B2", "C1:C2", "D1:E1", "B4:B5", "C4:C5", "D3:D4"):
            workbook["Plan"].merge_cells(area)

    header = [["Name", "Duration", "After", "Machines"], [None, None, None, "Crane", "Pump"]]
    plan = [*header, ["A", 1, None, 2], ["B", "3 days", "A"], ["C"]]
    instance = read("plan.xlsx", workbook(prepare=merge, Plan=plan, Rates=PRICES))
    assert [(it.duration, it.demand.get("Crane")) for it in instance.activities] == [
        (1, 2),
        (3, 2),
        (3, None),
    ]
    assert instance.links == (Link("A", "B"), Link("A", "C"))


def test_a_number_that_is_merged_across_two_resources_is_a_fault(read, workbook, faults):
    plan = [["Name", "Duration", "Pump", "Crane"], ["A", 1, 2]]
    content = workbook(prepare=lambda it: it["Plan"].merge_cells("C2:D2"), Plan=plan, Rates=PRICES)
    assert 'column "Crane": this cell is merged' in faults(read, "plan.xlsx", content)[0]


@pytest.mark.parametrize("border", ["", '<c s="0"/>'])
def test_a_sheet_with_too_many_rows_is_refused_without_reading_them(book, faults, border):
    rows = f"<row><c><v>1</v></c>{border}</row>" * 7_000
    (fault,) = faults(book, edit=lambda xml: xml.replace("</sheetData>", rows + "</sheetData>"))
    assert fault.startswith('plan.xlsx, sheet "Plan": more than 6,000 rows')
