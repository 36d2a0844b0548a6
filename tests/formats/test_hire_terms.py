"""Hire terms in JSON and in a hire firm's quote, and what `convert` makes of them."""

import json

import attrs
import openpyxl
import pytest

import rrpkit
from rrpkit import Activity, Calendar, Instance, Rate, Resource

PLAN = "Name,Duration,Predecessors,Crane\nA,2,,1\n"
MONDAY = "2027-03-01"
HIRED = Instance(
    name="Hired",
    deadline=12,
    calendar=Calendar(MONDAY, holidays=["2027-03-03"], extra_workdays=["2027-03-06"]),
    resources=[
        Resource(
            "Crane", 9, 10, rates=[(7, "30.5"), (28, 90)], billing="calendar", owned=1, limit=3
        ),
        Resource("Pump", 0, rates=[(5, 12), (7, 15)], minimum_hire=3),
        Resource("Fitters", limit=2),
    ],
    activities=[Activity("A", 2, {"Crane": 2, "Pump": 1, "Fitters": 1})],
)


@pytest.fixture
def quote(read, save):
    def quote(text, plan=PLAN, **options):
        return read("plan.csv", plan, resources=save("quote.csv", text), **options)

    return quote


@pytest.mark.parametrize(
    "header",
    [
        "Equipment,Delivery,Collection,Day,Week,4 weeks",
        "Item,Delivery charge,Pick-up,Daily rate,Weekly rate,Monthly rate",
        "Description,Delivery (€),Collection (€),€/day,€/week,€/4 weeks",
        "Plant,Mobilisation,Demobilisation,Rate per day,Price per week,Four-week rate",
        "Machine,Delivery,Collection,1 Day,1 Week,4-Week",
        "Gerät,Anlieferung,Abholung,Tagesmiete,Wochenmiete,Monatsmiete",
        "Engin,Livraison,Reprise,Prix par jour,Prix / semaine,Tarif mois",
    ],
)
def test_the_headers_of_a_quote(quote, header):
    instance = quote(f"{header}\nCrane,60,40,100,300,900\n")
    assert instance.resources == (Resource("Crane", 100, 100, rates=[(5, 300), (20, 900)]),)
    assert "A week of hire is 5 working days." in instance.notes
    assert not instance.warnings


@pytest.mark.parametrize(
    ("billing", "workdays", "week"),
    [("Calendar days", "Mon-Fri", 7), ("working", "Mon-Sat", 6), ("", "Mon-Fri", 5)],
)
def test_the_length_of_a_week(quote, billing, workdays, week):
    text = "Resource,Transport (each way),Week,Month,Minimum hire,Billing\n"
    text += f"Crane,5,3,9,2 weeks,{billing}\n"
    (crane,) = quote(text, start_date=MONDAY, workdays=workdays).resources
    assert crane.rates == (Rate(week, 3), Rate(4 * week, 9))
    assert (crane.procurement_cost, crane.renting_cost, crane.minimum_hire) == (10, None, 2 * week)


@pytest.mark.parametrize("cells", ["Rate,Per\nCrane,1,30,week", "Rent\nCrane,1,30 €/week"])
def test_a_unit_beside_the_rate(quote, cells):
    assert quote(f"Resource,Delivery,{cells}\n").resources[0].rates == (Rate(5, 30),)


def test_a_fee_that_is_included(quote):
    assert (
        quote("Resource,Delivery,Collection,Day\nCrane,40,incl.,1\n").resources[0].procurement_cost
        == 40
    )


def test_a_column_of_a_quote_can_be_named(quote):
    text = "Maskin,Delivery,Day,Uke\nCrane,1,10,30\n"
    assert "--column ROLE=Uke" in quote(text, columns={"resource": "Maskin"}).warnings[0]
    (crane,) = quote(text, columns={"resource": "Maskin", "week": "Uke"}).resources
    assert crane == Resource("Crane", 1, 10, rates=[(5, 30)])


def test_a_limit_without_prices_is_a_crew_that_one_price_for_all_spares(quote):
    plan = "Name,Duration,Predecessors,Crane,Fitters\nA,2,,1,1\n"
    text = "Resource,Day,Owned,Limit\nCrane,10,1,unlimited\nFitters,,,3\n"
    resources = quote(text, plan, procurement_cost=7).resources
    assert resources == (Resource("Crane", 7, 10, owned=1), Resource("Fitters", limit=3))


@pytest.mark.parametrize(
    ("cells", "fault"),
    [
        ("Week\nCrane,1,2,-3", 'row 2, column "Week": A price must not be negative'),
        ("0 days\nCrane,1,2,3", 'row 2, column "0 days": The days of a rate must be at least 1'),
        ("Billing\nCrane,1,2,calendar", 'row 2, column "Billing": calendar billing needs the'),
        ("Billing\nCrane,1,2,weekly", 'row 2, column "Billing": billing is "working" or'),
        ("Owned,Limit\nCrane,1,2,3,2", 'row 2: "Crane" has 3 units owned, but a limit of 2'),
        ("Min hire\nCrane,1,2,-1", 'row 2, column "Min hire": The billed days must be at least 0'),
        ("Week\nCrane,1,2,3/month", 'row 2, column "Week": "3/month" is per month, unlike its'),
    ],
)
def test_a_bad_term_in_a_quote(quote, faults, cells, fault):
    (line,) = faults(quote, f"Resource,Delivery,Day,{cells}\n")
    assert line.startswith(f"quote.csv, {fault}")


@pytest.mark.parametrize(
    ("terms", "fault"),
    [
        ({"rates": [{"days": 0, "price": 1}]}, "must be at least 1"),
        ({"rates": [{"days": 5, "price": -1}]}, "must not be negative"),
        ({"rates": [{"days": 5}]}, '"price" is missing'),
        ({"billing": "calendar"}, "--start-date"),
        ({"owned": 2, "limit": 1}, "2 units owned, but a limit of 1"),
    ],
)
def test_a_bad_term_in_json(read, faults, terms, fault):
    crane = {"name": "Crane", "procurement_cost": 1, "renting_cost": 1, **terms}
    project = {"resources": [crane], "activities": [{"name": "A", "duration": 1}]}
    (line,) = faults(read, "p.json", json.dumps(project))
    assert line.startswith("p.json, line 1")
    assert fault in line


def test_a_week_that_costs_more_than_its_days_gets_a_note(quote):
    notes = quote("Resource,Delivery,Day,Week\nCrane,1,10,51\n").notes
    assert (
        "Rates that cost more than their days, and so are never used: Crane (51 for 5 days)."
        in notes
    )


@pytest.mark.parametrize("extension", ["json", "xlsx"])
def test_json_and_xlsx_keep_every_term(tmp_path, registry, extension):
    path = tmp_path / f"copy.{extension}"
    assert rrpkit.write(HIRED, path, registry=registry) == []
    copy = rrpkit.read(path, registry=registry)
    assert (copy, copy.warnings) == (HIRED, ())


def test_format_2_is_written_only_when_it_is_needed(tmp_path, registry, example):
    with_holiday = attrs.evolve(example, calendar=HIRED.calendar)
    for instance, version in ((example, 1), (with_holiday, 2), (HIRED, 2)):
        rrpkit.write(instance, tmp_path / "p.json", registry=registry)
        assert json.loads((tmp_path / "p.json").read_text())["format"] == version


@pytest.mark.parametrize("extension", ["csv", "sch"])
def test_other_formats_say_what_they_cannot_hold(tmp_path, registry, extension):
    notes = " ".join(rrpkit.write(HIRED, tmp_path / f"p.{extension}", registry=registry))
    for lost in ("the rates", "calendar billing", "minimum", "owned", "extra workdays", "limits"):
        assert lost in notes
    assert "--holidays 2027-03-03" in notes


def test_a_format_that_knows_no_hire_terms_does_not_drop_them_in_silence(tmp_path, example):
    class Plugin:
        @rrpkit.hookimpl
        def rrpkit_formats(self):
            return [rrpkit.Format("old", ".old", print, lambda instance: (b"", []))]

    registry = rrpkit.Registry(Plugin())
    assert rrpkit.write(example, tmp_path / "p.old", registry=registry) == []
    (note,) = rrpkit.write(HIRED, tmp_path / "p.old", registry=registry)
    assert "calendar billing, limit, minimum hire, owned, rates, holidays" in note


def test_a_blank_price_sheet_is_filled_in_and_read_back(read, tmp_path, registry, faults):
    text = 'Name,Duration,Predecessors,Resources\nA,2,,"Crane[2],Joiner,Fitters"\n'
    path = tmp_path / "plan.xlsx"
    (note,) = rrpkit.write(read("plan.csv", text, require_prices=False), path, registry=registry)
    assert "waits to be filled in" in note
    assert "no prices for Crane, Joiner, Fitters" in faults(rrpkit.read, path)[0]
    book = openpyxl.load_workbook(path)
    for cell, value in {"B2": 100, "C2": 10, "D2": 30, "I4": 2}.items():
        book["Prices"][cell] = value
    book.save(path)
    for instance in (rrpkit.read(path), read("plan.csv", text, resources=path)):
        crane = Resource("Crane", 100, 10, rates=[(5, 30)])
        assert instance.resources == (crane, Resource("Fitters", limit=2))
        assert instance.warnings == ("Resources without prices were left out of the plan: Joiner.",)


@pytest.mark.parametrize("kind", ["sch", "sm", "rcp"])
def test_capacities_become_limits(read, benchmarks, kind):
    instance = read(f"p.{kind}", benchmarks[kind], capacities=True)
    assert instance.resources == (
        Resource("R1", 100, 25, limit=5),
        Resource("R2", 100, 25, limit=6),
    )
    assert "ignored" not in " ".join(instance.notes)


def test_the_example_quote(examples, registry):
    plan, quote = (examples / f"pumping-station{it}.csv" for it in ("", "-quote"))
    instance = rrpkit.read(plan, resources=quote, start_date=MONDAY, registry=registry)
    assert (instance.hire_terms, instance.warnings) == (rrpkit.HIRE_TERMS, ())
