"""The options of `read` that hold for every format: holidays, demands, columns and encodings."""

import json
from datetime import date

import pytest
from typer.testing import CliRunner

import rrpkit
from rrpkit import Activity, Format, Instance, Resource
from rrpkit._cli import app

PLAN = "ID,Name,Duration,Predecessors,Crane\nA10,Dig,20,,1\nA20,Pour,5,A10,\nA30,Pour,5,A20,\n"
PRICES = "Resource,Procurement cost,Renting cost\nCrane,100,10\nPump,50,5\n"
MONDAY = "2027-03-01"
BREAK = (date(2027, 3, 17), date(2027, 3, 18), date(2027, 3, 19))


@pytest.mark.parametrize(
    "holidays",
    [
        "2027-03-17,2027-03-18; 19.3.2027",
        "2027-03-17..2027-03-19",
        BREAK,
        ["March 17, 2027", "2027-03-18 to 2027-03-19"],
    ],
)
def test_holidays_as_dates(table, holidays):
    instance = table(PLAN, start_date=MONDAY, holidays=holidays, deadline="2027-04-16")
    assert (instance.calendar.holidays, instance.deadline) == (BREAK, 32)
    assert "3 working days off up to the deadline, 2027-04-16: 2027-03-17, " in instance.notes[-1]


@pytest.mark.parametrize(
    "text",
    [
        "# Site closed\n2027-03-17 Fair\n\n2027-03-18\nMarch 19, 2027\n",
        "Name;Date\nFair;17.03.2027\nFair;18.03.2027\nFair;19.03.2027",
        "From,To\n2027-03-17,2027-03-19\n",
    ],
)
def test_holidays_in_a_file(table, save, text):
    assert (
        table(PLAN, start_date=MONDAY, holidays=str(save("off.txt", text))).calendar.holidays
        == BREAK
    )


def test_the_holidays_of_a_region_are_listed(table):
    england = table(PLAN, start_date=MONDAY, holidays="gb-eng")
    assert "2027-03-26 (Good Friday), 2027-03-29 (Easter Monday)." in " ".join(england.notes)
    assert england.calendar.last_day(england.deadline) == date(2027, 4, 13)
    assert "A region may have more: GB-ENG" in " ".join(
        table(PLAN, start_date=MONDAY, holidays="GB").notes
    )


def test_holidays_add_to_those_of_the_file(read):
    project = {
        "start_date": MONDAY,
        "holidays": ["2027-03-17"],
        "activities": [{"name": "A", "duration": 1}],
    }
    assert read("p.json", json.dumps(project), holidays=BREAK[1:]).calendar.holidays == BREAK


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"holidays": "DE-XX"}, 'DE has no region "XX". Its regions are DE-BB'),
        ({"holidays": "QQ"}, '"QQ" is not a known country'),
        ({"holidays": "missing.txt"}, "is not a date, a file or a region"),
        ({"holidays": "2027-02-30"}, "is not a date"),
        ({"holidays": "2027-03-19..2027-03-17"}, "must run forwards"),
        ({"holidays": "DE-BY", "start_date": None}, "holidays need a start date"),
        ({"capacities": True}, "--capacities is for benchmark files"),
        ({"project": "North"}, "--project is for files that hold several"),
        ({"encoding": "klingon"}, "is not an encoding"),
        ({"encoding": "hex"}, "is not an encoding"),
        ({"columns": {"durtion": "Tid"}}, 'Did you mean "duration"?'),
        ({"columns": {"release": "From"}}, '--column release: there is no column "From"'),
        ({"columns": {"week": "Uke"}}, "--column week: there is no table of prices"),
    ],
)
def test_an_option_that_cannot_be_honoured(table, faults, options, cause):
    assert cause in faults(table, PLAN, **{"start_date": MONDAY, **options})[0]


def test_an_option_that_is_of_no_use_is_named(read, table, faults, benchmarks):
    assert "--keep-starts was left unused" in table(PLAN, keep_starts=True).warnings[0]
    assert (
        "--keep-starts was left unused"
        in read("p.sch", benchmarks["sch"], keep_starts=True).notes[-1]
    )
    assert (
        "--column is for tables" in faults(read, "p.sch", benchmarks["sch"], columns={"id": "x"})[0]
    )


@pytest.mark.parametrize(
    ("text", "pumps", "warning"),
    [
        ("Activity,Resource,Units\nA20,Pump,2\nDig,pump,\n", [1, 2, None], None),
        ("Activity ID,Task name,Equipment,Qty\nA30,Pour,Pump,300%\n", [None, None, 3], None),
        ("Activity,Resource,Units\nPour,Pump,1\n", [None, 1, 1], "every activity of their name"),
        (
            "Activity,Resource,Units\nA10,Pump,1\nA99,Pump,1\n",
            [1, None, None],
            'left out: 3 ("A99")',
        ),
        ("ID,Pump\nA10,\nA20,4\n", [None, 4, None], None),
    ],
)
def test_demands(read, save, text, pumps, warning):
    instance = read("plan.csv", PLAN, resources=save("p.csv", PRICES), demands=save("d.csv", text))
    assert [it.demand.get("Pump") for it in instance.activities] == pumps
    assert warning in " ".join(instance.warnings) if warning else not instance.warnings


def test_demands_that_match_nothing_show_what_would(table, save, faults):
    (fault,) = faults(table, PLAN, demands=save("d.csv", "Activity,Resource\n1,Pump\n"))
    assert 'no row matches an activity: 2 ("1"). The project has "Dig" (ID A10), ' in fault


def test_a_demand_whose_id_and_name_disagree(table, save, faults):
    demands = save("d.csv", "ID,Activity,Resource,Units\nA20,Dig,Pump,1\n")
    assert (
        '"A20" is the ID of "Pour [A20]", but the row also names "Dig"'
        in faults(table, PLAN, demands=demands)[0]
    )


def test_demands_and_prices_apply_to_a_format_that_knows_neither(save):
    def read(path, options):
        activity = Activity("Dig", 2, {"Joiner": 1})
        origin = rrpkit.Origin(path, "mine", ids={"Dig": "X1"})
        return Instance(activities=[activity], resources=[Resource("Joiner")], origin=origin)

    class Plugin:
        @rrpkit.hookimpl
        def rrpkit_formats(self):
            return [Format("mine", ".mine", read)]

    demands = save("d.csv", "Activity,Resource,Units\nX1,Pump,2\n")
    instance = rrpkit.read(
        save("p.mine", "x"),
        demands=demands,
        resources=save("p.csv", PRICES),
        registry=rrpkit.Registry(Plugin()),
    )
    assert instance.resources == (Resource("Pump", 50, 5),)
    assert dict(instance.activities[0].demand) == {"Pump": 2}
    assert "Joiner" in instance.warnings[0]


def test_an_encoding_spares_a_table_of_prices_in_utf8(read, save):
    prices = save("p.csv", PRICES.replace("Crane", "Žeriav"))
    plan = "Name,Duration,Žeriav\nA,1,1\n".encode("iso8859-13")
    assert (
        read("plan.csv", plan, resources=prices, encoding="iso8859-13").resources[0].name
        == "Žeriav"
    )


def test_the_command_line_converts_a_table_without_prices_or_resources(save, tmp_path):
    plan = save(
        "plan.csv", "Name;Tid;Start\nGrave;2;2027-03-01\nStøpe;1;2027-03-08\n".encode("cp865")
    )
    options = [
        "--column",
        "duration=Tid",
        "--encoding",
        "cp865",
        "--keep-starts",
        "--holidays",
        "2027-03-03",
    ]
    outcome = CliRunner().invoke(app, ["convert", str(plan), str(tmp_path / "p.json"), *options])
    assert outcome.exit_code == 0, outcome.output
    assert rrpkit.read(tmp_path / "p.json").activities[1] == Activity("Støpe", 1, release=4)


@pytest.mark.parametrize(("fee", "prices"), [(7, "7"), (50, PRICES)])
def test_a_format_may_read_a_file_of_prices_of_its_own_shape(save, fee, prices):
    def read(path, options):
        text = options.resources.read_text() if options.resources else ""
        pump = Resource("Pump", int(text) if text.isdigit() else 1, 5)
        return Instance(activities=[Activity("Drain", 1, {"Pump": 1})], resources=[pump])

    class Plugin:
        @rrpkit.hookimpl
        def rrpkit_formats(self):
            return [Format("mine", ".mine", read)]

    registry = rrpkit.Registry(Plugin())
    instance = rrpkit.read(save("p.mine", "x"), resources=save("p.csv", prices), registry=registry)
    assert instance.resources == (Resource("Pump", fee, 5),)


@pytest.mark.parametrize("name", ["sch", "sm", "rcp"])
def test_the_function_of_a_benchmark_format_applies_the_prices(save, registry, benchmarks, name):
    options = rrpkit.ReadOptions(resources=save("p.csv", "Resource,Transport,Rent\nR1,50,5\n"))
    instance = registry.get(Format, name).read(save(f"p.{name}", benchmarks[name]), options)
    assert instance.resources == (Resource("R1", 50, 5), Resource("R2"))
