"""A damaged file is read, or refused with an InputError that names it."""

import random
import re

import pytest

import rrpkit
from rrpkit import Format, InputError, ReadOptions
from rrpkit.testing import check_format
from schedule_files import Task, Week, at, depot

VALUES = [
    *(
        "",
        "0",
        "1",
        "2",
        "-1",
        "7",
        "19",
        "0.001",
        "1e9",
        "nan",
        "9" * 12,
        "-" + "9" * 11,
        "x",
        "²",
    ),
    *("1900-01-01 00:00", "2999-12-31 23:59", "0001-01-01", "24:00", "PT999999999H", "(", "\n"),
]


@pytest.fixture
def sample(export):
    tasks = [
        *depot(),
        Task("Dig", 8, began=at(1), ended=at(1, 16)),
        Task("Pour", 30, [5], began=at(2), start=at(3), left=12, calendar=2),
        Task("Cure", 50, [(6, "FF", 4), (5, "SS", 30)], rule=("start from", at(4)), calendar=2),
    ]
    weeks = [Week(odd={at(10).date(): 0, at(11).date(): 4}), Week((8,) * 7)]
    return export(tasks, weeks, status=at(3), finish=at(31, 16))


def test_the_contract_of_formats(sample, kind, tmp_path):
    (path := tmp_path / f"depot.{kind}").write_bytes(sample.encode())
    check_format(kind, samples=[path])


@pytest.mark.parametrize("seed", range(4))
def test_wrong_values_and_lost_lines(sample, kind, tmp_path, seed):
    rng, path = random.Random(seed), tmp_path / f"depot.{kind}"
    read = rrpkit.Registry().get(Format, kind).read
    values = list(
        re.finditer(r"(?<=>)[^<\n]+" if kind == "xml" else r"(?<=[\t|])[^\t\r|()]*", sample)
    )
    outcomes = set()
    for _ in range(80):
        text = sample
        for value in sorted(rng.sample(values, rng.randint(1, 3)), key=lambda it: -it.start()):
            new = rng.choice([rng.choice(VALUES), rng.choice(values)[0]])
            text = text[: value.start()] + new + text[value.end() :]
        lines = text.splitlines(True)
        if rng.random() < 0.3:
            lines[rng.randrange(len(lines))] = rng.choice(["", rng.choice(lines)])
        path.write_bytes("".join(lines).encode())
        try:
            read(path, ReadOptions())
            outcomes.add("read")
        except InputError as error:
            outcomes.add("refused" if path.name in str(error) else str(error))
    assert outcomes == {"read", "refused"}
