"""Parameters after a plugin's name."""

import functools
import sys

import pytest

import rrpkit
from rrpkit import InputError, Method, Registry

SOURCE = """
def run(_, search, size=1, *, share: float = 0, fast=False, word="a", most: int | None = None):
    search.note(repr((size, share, fast, word, most)))
"""
DEFAULTS = {"size": 1, "share": 0, "fast": False, "word": "a", "most": None}
PROJECT = rrpkit.generate(3)


@pytest.fixture(params=["function", "lazy"])
def registry(request, tmp_path, monkeypatch):
    (tmp_path / "tuned.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    function = rrpkit.lazy("tuned:run")
    yield Registry(Method("mine", function if request.param == "lazy" else function.load()))
    sys.modules.pop("tuned", None)


def test_values_reach_the_function_in_the_types_of_its_signature(registry):
    name = "mine:word=7:size=3:share=0.5:fast=true:most=2"
    result = rrpkit.solve(PROJECT, method=name, registry=registry)
    assert result.notes == ("(3, 0.5, True, '7', 2)",)
    assert result.method == "mine:fast=true:most=2:share=0.5:size=3:word=7"


def test_the_listing_has_the_defaults_and_loads_nothing(registry):
    sys.modules.pop("tuned", None)
    assert next(it for it in registry.listing() if it.name == "mine").parameters == DEFAULTS
    assert "tuned" not in sys.modules


@pytest.mark.parametrize(
    ("setting", "fault"),
    [
        ("sise=3", 'no parameter "sise". Did you mean "size"'),
        ("search=3", 'no parameter "search"'),
        ("size=0.5", 'a whole number for "size"'),
        ("most=many", 'a whole number for "most"'),
        ("share=nan", 'a number for "share"'),
        ("fast=2", "true or false"),
        ("size", "as size=VALUE"),
        ("size=1:size=2", "once"),
    ],
)
def test_a_wrong_parameter_is_an_error_that_lists_the_right_ones(registry, setting, fault):
    with pytest.raises(InputError, match=fault) as error:
        registry.get(Method, f"mine:{setting}")
    assert "size=1, share=0, fast=false, word=a, most=none" in str(error.value)


def test_a_partial_shows_in_the_label(registry):
    record = Method("mine", functools.partial(registry.get(Method, "mine").run, size=3))
    assert record.label == "mine:size=3"
    assert Registry(record).get(Method, "mine:size=4").label == "mine:size=4"


def test_data_that_cannot_be_spelled_stays_out_of_the_label():
    run = functools.partial(lambda *_, size, table: None, size=3, table=object())
    assert rrpkit.solve(PROJECT, method=Method("mine", run)).method == "mine:size=3"


def test_a_comma_before_a_parameter_is_explained():
    with pytest.raises(InputError, match=r'no cut "tolerance=0\.1".*after a colon'):
        rrpkit.solve(PROJECT, cuts="interval:rounds=1,tolerance=0.1")


def test_a_name_may_have_a_colon():
    record = Method("acme:fast", print)
    assert Registry(record).get(Method, "acme:fast") is record


def test_a_warm_start_or_a_part_must_name_a_method():
    for options in ({"warm_start": "no-such-method"}, {"with_": "no-such-method"}):
        with pytest.raises(InputError, match='There is no method "no-such-method"'):
            rrpkit.solve(PROJECT, **options)
    with pytest.raises(InputError, match='--with adds methods to "auto"'):
        rrpkit.solve(PROJECT, method="sweep", with_="anneal")
