"""Tables in shapes that people make by hand, and columns that change what others mean."""

import pytest

import rrpkit
from rrpkit import Link, Rate

PRICES = "Resource,Procurement cost,Renting cost\nCrane,100,10\nPump,50,5\n"
LIFT = "Task,Duration,Crane\nLift,2,1\n"


@pytest.fixture
def bare(read):
    return lambda content, **options: read("plan.csv", content, require_prices=False, **options)


@pytest.fixture
def priced(read, save):
    prices = save("prices.csv", PRICES)
    return lambda content, name="plan.csv", **more: read(name, content, resources=prices, **more)


@pytest.fixture
def quoted(read, save):
    return lambda quote, **more: read("plan.csv", LIFT, resources=save("quote.csv", quote), **more)


def durations(instance):
    return {it.name: it.duration for it in instance.activities}


def demands(instance):
    return {it.name: dict(it.demand) for it in instance.activities}


def warned(instance):
    return " ".join(instance.warnings)


@pytest.mark.parametrize("header", ["Unit", "", "Duration unit"])
def test_a_column_beside_the_durations_gives_their_units(bare, header):
    text = f"Task,Duration,{header},Predecessors\nA,2,weeks,\nB,3,days,A\n"
    assert durations(bare(text)) == {"A": 10, "B": 3}


def test_the_unit_of_a_price_is_not_that_of_the_durations(bare, faults):
    assert durations(bare("Task,Duration,Cost,Unit\nA,2,9,week\nB,3,9,day\n")) == {"A": 2, "B": 3}
    assert "not a unit of time" in faults(bare, "Task,Duration,Time unit\nA,2,moons\n")[0]


def test_a_column_beside_the_resources_counts_them(priced):
    text = (
        'Task,Duration,Equipment,Qty\nA,2,Crane,3\nB,1,"Crane, Pump","1, 2"\nC,1,"Crane, Pump",4\n'
    )
    instance = priced(text)
    assert demands(instance) == {
        "A": {"Crane": 3},
        "B": {"Crane": 1, "Pump": 2},
        "C": {"Crane": 1, "Pump": 1},
    }
    assert "do not pair off" in warned(instance)


def test_a_quantity_of_work_counts_no_machines(priced):
    instance = priced("Task,Duration,Equipment,Quantity,Unit\nA,2,Crane,500,m3\nB,1,Pump,,\n")
    assert demands(instance) == {"A": {"Crane": 1}, "B": {"Pump": 1}}
    assert '"Quantity"' in warned(instance)


def test_ticks_and_lists_as_people_write_them(priced):
    text = "Task,Duration,Crane,Pump\nA,2,x,no\nB,1,,\u2713\n"
    assert demands(priced(text)) == {"A": {"Crane": 1}, "B": {"Pump": 1}}
    text = "Task,Duration,Equipment\nA,2,Crane: 2 + Pump\n"
    assert demands(priced(text)) == {"A": {"Crane": 2, "Pump": 1}}


@pytest.mark.parametrize("again", ["C,Lay,1", ",,", "C,,"])
def test_an_activity_may_take_a_row_for_each_link_and_resource(priced, again):
    instance = priced(
        "ID,Task,Duration,Predecessor,Type,Lag,Resource,Units\nA,Dig,2,,,,,\nB,Fetch,3,,,,,\n"
        f"C,Lay,1,A,FS,0,Crane,1\n{again},B,SS,2,Pump,3\n"
    )
    assert instance.links == (Link("Dig", "Lay"), Link("Fetch", "Lay", "SS", 2))
    assert demands(instance) == {"Dig": {}, "Fetch": {}, "Lay": {"Crane": 1, "Pump": 3}}


def test_a_name_that_is_merged_over_its_resources_is_one_activity(priced, workbook):
    rows = [["Task", "Duration", "Equipment"], ["Lay", 2, "Crane"], [None, None, "Pump"]]

    def merge(book):
        book.active.merge_cells("A2:A3")
        book.active.merge_cells("B2:B3")

    instance = priced(workbook(prepare=merge, Plan=rows), "plan.xlsx")
    assert demands(instance) == {"Lay": {"Crane": 1, "Pump": 1}}


@pytest.mark.parametrize(
    "text",
    [
        "ID,Task,Duration,Predecessors\n1,A,2,\n2,B,1,\n2,B,3,1\n",
        "Task,Duration,Predecessors\nA,2,\nB,1,\nB,1,A\n",
    ],
)
def test_rows_that_may_be_two_activities_are_not_joined(bare, faults, text):
    assert "is also the name" in faults(bare, text)[0]


def test_levels_of_effort_and_inactive_rows_are_no_activities(bare):
    instance = bare(
        "ID,Task,Active,Activity Type,Duration,Predecessors\n1,Dig,Yes,,2,\n2,Shore,No,,9,1\n"
        "3,Drain,No,,9,2\n4,Lay,Yes,,1,3\n5,Watch,Yes,Level of Effort,30,1SS\n6,Go,Yes,,1,5\n"
    )
    assert durations(instance) == {"Dig": 2, "Lay": 1, "Go": 1}
    assert instance.links == (Link("Dig", "Lay"),)
    assert '"Shore"' in warned(instance)


@pytest.mark.parametrize(
    "text",
    [
        "ID,Unique ID,Name,Duration,Unique ID Predecessors\n1,3,A,2,\n2,1,B,1,3\n3,2,C,1,1\n",
        "ID,WBS,Name,Duration,WBS Predecessors\n1,2,A,2,\n2,3,B,1,2\n3,4,C,1,3\n",
        "UID,Name,Duration,Predecessors\n10,A,2,\n20,B,1,10\n30,C,1,20\n",
        "ID,Name,Duration,Predecessors\n1,A,2,[]\n2,B,1,[1]\n3,C,1,['2']\n",
        "ID,Name,Duration,Predecessors\n1,A,2,\n2,B,1,#1\n3,C,1,#2\n",
    ],
)
def test_links_by_other_keys(bare, text):
    assert bare(text).links == (Link("A", "B"), Link("B", "C"))


def test_links_that_may_be_rows_or_unique_ids_get_a_warning(bare):
    text = "Unique ID,Name,Duration,Predecessors\n3,A,2,\n1,B,1,1\n2,C,1,2\n"
    assert '--column id="Unique ID"' in warned(bare(text))


def test_a_list_that_the_export_cut_short_says_so(bare, faults):
    text = 'ID,Name,Duration,Predecessors\n1,A,2,\n2,B,1,\n3,C,1,"1,2..."\n'
    assert "cut this list short" in faults(bare, text)[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Task,Start week,End week\nA,1,2\nB,3,6\n", {"A": 2, "B": 4}),
        ("Task,Start,Finish\nA,Day 1,Day 2\nB,Day 3,Day 6\n", {"A": 2, "B": 4}),
        ("Task,Start,Finish\nA,0,2\nB,2,6\n", {"A": 2, "B": 4}),
        ("Task,Start date,Due date\nA,2027-03-01,2027-03-02\n", {"A": 2}),
        ("Tarea,Duración estimada,Inicio,Fin\nA,7,2027-03-01,2027-03-02\n", {"A": 7}),
    ],
)
def test_where_else_durations_come_from(bare, text, expected):
    assert durations(bare(text)) == expected


def test_a_start_week_is_held_against_durations_in_days(bare):
    text = "Task,Start week,Duration,Predecessors\nA,1,5 days,\nB,3,2 days,A\n"
    assert bare(text, keep_starts=True).activities[1].release == 10


def test_dates_do_not_replace_durations_in_silence(bare):
    text = "Task,Tid,Start,Finish\nA,7 days,2027-03-01,2027-03-02\n"
    assert "--column duration=Tid" in warned(bare(text))


def test_starts_that_break_a_link_get_a_warning(bare):
    text = "Task,Start,End,After\nA,2027-03-01,2027-03-03,\nB,2027-03-03,2027-03-05,A\n"
    assert "sooner than their links allow" in warned(bare(text))


def test_dates_do_not_turn_a_weekly_rent_into_a_daily_one(priced):
    text = (
        "Task,Duration,Start,Predecessors,Crane\nA,2 weeks,2027-03-01,,1\nB,1 wk,2027-03-15,A,1\n"
    )
    instance = priced(text)
    assert (durations(instance), instance.calendar) == ({"A": 2, "B": 1}, None)
    assert "--start-date 2027-03-01" in warned(instance)
    assert durations(priced(text, start_date="2027-03-01")) == {"A": 10, "B": 5}


def test_a_header_of_two_lines(priced, quoted):
    text = "Task,Duration,Equipment,\n,,Crane,Pump\nA,2,1,3\n"
    assert demands(priced(text + "B,1,,1\n")) == {"A": {"Crane": 1, "Pump": 3}, "B": {"Pump": 1}}
    quote = "Equipment,Rates,,Transport,\n,Day,Week,Delivery,Collection\nCrane,10,30,5,6\n"
    assert quoted(quote).resources == (rrpkit.Resource("Crane", 11, 10, rates=[Rate(5, 30)]),)


def test_no_column_is_suggested_that_holds_something_else(bare, faults):
    (line,) = faults(bare, "Task,Rush cost,Tid\nA,900,4\nB,400,7\n")
    assert line.endswith("Try --column duration=Tid")
    (line,) = faults(bare, "a;dig;4\nb;lay;3;a\n")
    assert "Add one on top" in line


@pytest.mark.parametrize(
    "quote",
    [
        "Equipment,Rate,Per,Delivery\nCrane,10,day,20\nCrane,30,week,\n",
        "Matériel;Prix jour HT;Prix semaine HT;Transport A/R\nCrane;10;30;20\n",
        "Equipment,Day rate ex VAT,Week rate ex VAT,Haulage each way\nCrane,10,30,10\n",
        "Equipment,Min,Day,Week,Transport\nCrane,$10,$10,$30,$20\n",
    ],
)
def test_quotes_in_other_shapes(quoted, quote):
    assert quoted(quote).resources == (rrpkit.Resource("Crane", 20, 10, rates=[Rate(5, 30)]),)


@pytest.mark.parametrize("row", ["Crane,11,day,20", "Crane,30,week,25"])
def test_rows_of_one_machine_must_not_contradict_each_other(quoted, faults, row):
    quote = f"Equipment,Rate,Per,Delivery\nCrane,10,day,20\n{row}\n"
    assert "in an earlier row too" in faults(quoted, quote)[0]


def test_a_minimum_that_may_be_a_charge_gets_a_warning(quoted):
    assert "If it is a charge" in warned(quoted("Equipment,Min,Day,Transport\nCrane,90,90,20\n"))


def test_a_named_column_of_rents_keeps_the_time_in_its_header(quoted):
    quote = "Equipment,Weekly dry tariff,Transport\nCrane,30,20\n"
    assert quoted(quote, columns={"rent": "Weekly dry tariff"}).resources[0].rates == (Rate(5, 30),)


def primavera(units, cell):
    return {
        "TASK": [
            ["task_code", "task_name", "target_drtn_hr_cnt", "start_date"],
            ["Activity ID", "Activity Name", "(*)Original Duration(h)", "(*)Start"],
            ["A1", "Dig", 40, "2027-03-01 08:00"],
        ],
        "RSRC": [["Resource ID", "Resource Name"], ["EQ-1", "Crane"], ["M-1", "Sand"]],
        "TASKRSRC": [
            ["Activity ID", "Resource ID", "(*)Resource Type", units],
            ["A1", "EQ-1", "Nonlabor", cell],
            ["A1", "M-1", "Material", 400],
        ],
    }


@pytest.mark.parametrize(
    ("units", "cell"),
    [
        ("(*)Budgeted Units / Time(d/d)", 2),
        ("(*)Budgeted Units / Time(h/d)", 16),
        ("(*)Budgeted Units / Time(%)", 200),
        ("Budgeted Units / Time", "2d/d"),
    ],
)
def test_primavera_marks_its_columns_and_assigns_by_id(priced, workbook, units, cell):
    instance = priced(workbook(**primavera(units, cell)), "plan.xlsx")
    assert (durations(instance), demands(instance)) == ({"Dig": 5}, {"Dig": {"Crane": 2}})


def test_hours_of_work_are_not_taken_for_units(priced, workbook, faults):
    content = workbook(**primavera("Budgeted Units(h)", 80))
    assert "counts as one unit" in warned(priced(content, "plan.xlsx"))
    chosen = {"units": "Budgeted Units(h)"}
    assert "an amount of work" in faults(priced, content, "plan.xlsx", columns=chosen)[0]


@pytest.mark.parametrize("amount", [500, "500 t"])
def test_ms_projects_materials_are_not_rented(read, workbook, amount):
    content = workbook(
        Tasks=[["ID", "Name", "Duration"], [1, "Pour", "2 days"]],
        Resources=[
            ["Name", "Type", "Standard Rate", "Cost Per Use"],
            ["Crane", "Work", "$50.00/h", "$300.00"],
            ["Sand", "Material", "$5.00", "$0.00"],
        ],
        Assignments=[
            ["Task Name", "Resource Name", "Units"],
            ["Pour", "Crane", "100%"],
            ["Pour", "Sand", amount],
        ],
    )
    assert read("plan.xlsx", content).resources == (rrpkit.Resource("Crane", 300, 400),)


def test_a_bar_chart_beside_the_tasks(bare):
    instance = bare("Task,Days,Work days,2027-03-01,2027-03-02\nA,9,7,1,1\n")
    assert (durations(instance), instance.resources) == ({"A": 7}, ())


def test_finish_dates_without_starts_get_a_warning(bare):
    assert "--column due=Finish" in warned(bare("Task,Duration,Finish\nA,2,2027-05-03\n"))
