"""Whatever happens to a file, reading it gives an answer or a clear error."""

import csv
import datetime
import io
import json
import random
import re

import attrs
import pytest

import rrpkit

ROUNDS = 150
WORDS = [
    *["-1", "0", "2.5", "1,500", "1e400", "1e-400", "9" * 20, "NaN", "null", "true", "[]", "{}"],
    *["[end]", "FS", "SS+", "..", "²"],
    *["", " ", '"', "\n", ",", ";", "\t", "\x00", "\\ud800", "9" * 5000, "3 weeks", "9999-12-31"],
    *["0001-01-01", "1/2/27", "€", "Duration", "Total", "=A1", "#REF!", "٣", '"x"', "[[1]]"],
]


def damaged(content, chance):
    """Change, drop, repeat or cut a few words or bytes."""
    for _ in range(chance.randint(1, 3)):
        pieces = re.findall(rb'"[^"\n]*"|[\w.]+|\W', content) or [b""]
        at = chance.randrange(len(pieces))
        word = chance.choice(WORDS).encode()
        changes = [
            word,
            word,
            word,
            b"",
            pieces[at] * 2,
            chance.choice(pieces),
            chance.randbytes(1),
        ]
        pieces[at] = chance.choice(changes)
        content = b"".join(pieces[: at if chance.random() < 0.05 else None])
    return content


def outcomes(reader, path, contents):
    """Return how many of these contents could be read, having checked each error."""
    accepted = 0
    for content in contents:
        path.write_bytes(content)
        try:
            reader(path)
            accepted += 1
        except rrpkit.InputError as error:
            for line in str(error).split("\n"):
                assert re.fullmatch(r".+\.\w+[,:] .{10,}", line), line
    return accepted


EXPORT = """ID,Task Name,Duration,Start,Finish,Predecessors,Lag,Successors,\
Resource Names,Level,Constraint Type,Constraint Date
1,Ground,7 days,2027-03-01,2027-03-09,,,,,1,,
2,   Dig,1 wk,2027-03-01,2027-03-05,,,3,Excavator[200%],2,Must Start On,2027-03-01
3,   Pile,12h,2027-03-08,2027-03-09,2,1,,"Compactor,Joiner",2,,
4,Pile,,2027-03-10,2027-03-12,"1SS+50%,3FF+2 edays",,,2 x Excavator,1,,
"""


@pytest.mark.parametrize(
    "kind",
    [
        "sch",
        "sm",
        "rcp",
        "json",
        "csv",
        "prices",
        "schedule",
        "export",
        "quote",
        "demands",
        "holidays",
    ],
)
def test_text_files(tmp_path, registry, benchmarks, examples, example, kind):
    dated = attrs.evolve(example, calendar=rrpkit.Calendar("2027-03-01"))
    plan, prices = examples / "pumping-station.csv", examples / "pumping-station-prices.csv"
    rrpkit.write(dated, tmp_path / "clean.json")
    texts = benchmarks | {
        "json": (tmp_path / "clean.json").read_text(),
        "csv": plan.read_text(),
        "prices": prices.read_text(),
        "export": EXPORT,
        "quote": (examples / "pumping-station-quote.csv").read_text(),
        "demands": "Activity,Resource,Units\n3,Excavator,200%\nCommission,Compactor,1\n",
        "holidays": "Date,Name\n2027-03-26,Good Friday\n2027-12-24..2027-12-31\n",
        "schedule": "Activity,Start\n" + "".join(f"{it.name},3\n" for it in example.activities),
    }
    usual = {"resources": prices, "start_date": "2027-03-01", "registry": registry}
    readers = {
        "export": lambda path: rrpkit.read(path, resources=prices, registry=registry),
        "quote": lambda path: rrpkit.read(plan, **usual | {"resources": path}),
        "demands": lambda path: rrpkit.read(plan, demands=path, **usual),
        "holidays": lambda path: rrpkit.read(plan, holidays=path, **usual),
        "csv": lambda path: rrpkit.read(path, resources=prices, registry=registry),
        "prices": lambda path: rrpkit.read(plan, resources=path, registry=registry),
        "schedule": lambda path: rrpkit.read_schedule(path, dated),
    }
    reader = readers.get(kind, lambda path: rrpkit.read(path, registry=registry))
    path = tmp_path / f"file.{'csv' if kind in readers else kind}"
    chance = random.Random(kind)
    contents = (damaged(texts[kind].encode(), chance) for _ in range(ROUNDS))
    assert 0 < outcomes(reader, path, contents) < ROUNDS


def test_json_with_values_of_the_wrong_kind(tmp_path, registry, examples):
    chance = random.Random(0)

    def changed(value):
        if chance.random() < 0.01:
            return chance.choice([None, True, 7, 1.5, [], [None], {}, {"project": 1}, *WORDS[:9]])
        if isinstance(value, dict):
            return {key: changed(item) for key, item in value.items()}
        return list(map(changed, value)) if isinstance(value, list) else value

    project = json.loads((examples / "pumping-station.json").read_text())
    contents = (json.dumps(changed(project)).encode() for _ in range(ROUNDS))
    accepted = outcomes(
        lambda path: rrpkit.read(path, registry=registry), tmp_path / "f.json", contents
    )
    assert 0 < accepted < ROUNDS


def test_workbooks(tmp_path, registry, examples, workbook):
    chance = random.Random(0)
    odd = [
        *(it for it in WORDS if it != "\x00"),
        True,
        1e300,
        datetime.date(2027, 1, 1),
        datetime.time(8),
    ]

    def sheet(name):
        rows = csv.reader(io.StringIO((examples / name).read_text()))
        return [
            [chance.choice(odd) if chance.random() < 0.01 else it for it in row] for row in rows
        ]

    def broken_xml(xml):
        return (
            damaged(xml.encode(), chance).decode(errors="replace") if chance.random() < 0.1 else xml
        )

    def contents():
        for _ in range(ROUNDS // 4):
            sheets = {"A": sheet("pumping-station.csv"), "B": sheet("pumping-station-prices.csv")}
            content = workbook(broken_xml, **sheets)
            yield content
            at = chance.randrange(len(content))
            yield content[:at] + chance.randbytes(1) + content[at + chance.choice([1, 9999]) :]

    accepted = outcomes(
        lambda path: rrpkit.read(path, registry=registry), tmp_path / "f.xlsx", contents()
    )
    assert 0 < accepted < ROUNDS // 2
