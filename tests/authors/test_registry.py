import json
import subprocess
import sys
import warnings
from decimal import Decimal
from importlib import metadata

import pytest
from typer.testing import CliRunner

from rrpkit import (
    Cut,
    DeclinedError,
    Format,
    InputError,
    Method,
    Options,
    PluginWarning,
    Registry,
    hookimpl,
    lazy,
)
from rrpkit._cli import app

OFFER = """
import rrpkit

@rrpkit.hookimpl
def rrpkit_cuts():
    return [rrpkit.Cut({})]
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Put a one-module distribution on the path, as pip leaves it. Returns its name."""
    package = f"acme_{tmp_path.name}"

    def write(source, attribute=""):
        record = tmp_path / f"{package}-1.2.dist-info"
        record.mkdir()
        (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.2\n")
        (record / "entry_points.txt").write_text(f"[rrpkit]\nacme = {package}{attribute}\n")
        (tmp_path / f"{package}.py").write_text(source)
        monkeypatch.syspath_prepend(tmp_path)
        return package

    yield write
    sys.modules.pop(package, None)


def run(*arguments):
    result = CliRunner().invoke(app, arguments, env={"COLUMNS": "200"})
    assert result.exit_code == 0, result.output
    return result


def listed(name):
    return [
        it for it in json.loads(run("plugins", "--json").stdout)["plugins"] if it["name"] == name
    ]


def test_an_installed_plugin_is_found_and_listed(install):
    package = install(OFFER.format("'mine', print, summary='[red]Mine\\x1b'"))
    assert Registry().get(Cut, "mine").add is print
    assert listed("mine") == [
        {
            "kind": "cut",
            "name": "mine",
            "package": package,
            "version": "1.2",
            "summary": "[red]Mine\x1b",
            "reason": None,
            "parameters": {"sep": " ", "end": "\n", "file": None, "flush": False},
            "available": True,
        }
    ]
    rows = [line.split() for line in run("plugins").stdout.splitlines()]
    assert ["cut", "mine", package, "1.2", "yes", r"[red]Mine\x1b"] in [row[:6] for row in rows]
    assert f"{package} 1.2" in run("--version").stdout


@pytest.mark.filterwarnings("ignore::rrpkit.PluginWarning")
@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("import absent_library", "No module named 'absent_library'"),
        ("def (", "SyntaxError"),
        ("raise SystemExit('no licence')", "no licence"),
        (OFFER.format("1 / 0"), "ZeroDivisionError"),
        (OFFER.replace("@rrpkit.hookimpl", ""), "marked with @rrpkit.hookimpl"),
        (OFFER.replace("rrpkit_cuts", "rrpkit_cut"), 'Did you mean "rrpkit_cuts"?'),
        (OFFER.replace("Cut({})", "Method('m', print)"), "list of rrpkit.Cut records"),
        (OFFER.replace("[rrpkit.Cut({})]", "rrpkit.Cut('c', print)"), "list of rrpkit.Cut records"),
        (OFFER.replace("return", "").format("'c', print"), "must return a list"),
        (OFFER.format("'c', print") + "def rrpkit_methods(): ...", "rrpkit_methods is not marked"),
        (OFFER.format("'c', print, requires=['absent.part']"), "top-level modules"),
        (OFFER.format("'c', print, summary=None"), "`summary` of a cut must be text"),
        (OFFER.format("'c', rrpkit.Registry().get(rrpkit.Cut, 'z').add"), "inside the plugin's"),
    ],
)
def test_a_broken_plugin_costs_one_warning(install, source, reason):
    healthy = Registry().listing()
    package = install(source)
    with warnings.catch_warnings(record=True, action="always") as caught:
        registries = [Registry(), Registry()]
    assert [(it.category, package in str(it.message)) for it in caught] == [(PluginWarning, True)]
    assert [it for it in registries[1].listing() if it.package != package] == healthy
    assert reason in run("plugins").stdout
    assert not listed("acme")[0]["available"]
    with pytest.raises(InputError, match=f"failed to load: .*{package}"):
        registries[1].get(Cut, "mine")


@pytest.mark.filterwarnings("ignore::rrpkit.PluginWarning")
def test_an_entry_point_that_names_the_hook_is_told_to_name_the_module(install):
    install(OFFER.format("'mine', print"), ":rrpkit_cuts")
    assert "Name the module" in listed("acme")[0]["reason"]


def test_a_banner_at_import_does_not_spoil_the_json(install):
    install("print('Acme 1.2')" + OFFER.format("'mine', print"))
    result = run("plugins", "--json")
    assert "mine" in [it["name"] for it in json.loads(result.stdout)["plugins"]]
    assert result.stderr == "Acme 1.2\n"


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Cut("my cut", print), "without spaces"),
        (lambda: Cut(print, "mine"), "`name` of a cut"),
        (lambda: Cut("mine", "acme:add"), "a function or rrpkit.lazy"),
        (lambda: Cut("mine", print, requires="scikit-learn"), "as they are imported"),
        (lambda: Format("mine", ["jobs"], print), "with one dot"),
        (lambda: Format("mine", [".JOBS"], print), "lower case"),
        (lambda: Format("mine", [], print), "one or more"),
        (lambda: lazy("acme"), "package.module:name"),
    ],
)
def test_a_faulty_record_is_refused_where_it_is_made(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_a_word_or_a_list_may_stand_for_a_tuple():
    assert Format("mine", ".jobs", print).extensions == (".jobs",)
    assert len({Cut("c", print, requires=it) for it in ("numpy", ["numpy"], ("numpy",))}) == 1


def test_a_method_gets_floats_for_decimal_limits():
    options = Options(time_limit=Decimal(5), gap=Decimal("0.25"))
    assert options.time_limit - 0.5 + options.gap == 4.75


def test_a_clash_names_both_packages_when_the_name_is_used(install):
    package = install(OFFER.format("'lb1', print"))
    registry = Registry()
    assert registry.get(Cut, "lb2").name == "lb2"
    with pytest.raises(InputError, match='"lb1" is claimed by') as clash:
        registry.get(Cut, "lb1")
    assert f"{package} 1.2" in str(clash.value)
    assert f"rrpkit {metadata.version('rrpkit')}" in str(clash.value)
    assert [it["available"] for it in listed("lb1")] == [False, False]


def test_a_plugin_that_lacks_a_package_says_how_to_get_it(install):
    install(OFFER.format("'mine', print, requires=('absent',), install_hint='Ask Acme.'"))
    with pytest.raises(DeclinedError, match=r"needs the package absent\. Ask Acme"):
        Registry().get(Cut, "mine")
    assert "Ask Acme." in run("plugins").stdout


def test_an_unknown_name_lists_the_known_ones():
    with pytest.raises(InputError, match=r'Did you mean "sweep"\? Known methods: .*milp'):
        Registry().get(Method, "swep")


def test_a_program_can_add_plugins_to_its_own_registry_alone():
    class Hooks:
        @hookimpl
        def rrpkit_cuts(self):
            yield Cut("hooked", print)

    added = {cut.name for cut in Registry(Hooks(), Cut("plain", print)).all(Cut)}
    assert added - {cut.name for cut in Registry().all(Cut)} == {"hooked", "plain"}


@pytest.mark.parametrize("argument", ["--help", "--version", "plugins"])
def test_looking_around_loads_nothing_heavy(argument):
    script = (
        "import atexit, sys\n"
        "atexit.register(lambda: print(*sys.modules, file=sys.stderr))\n"
        "from rrpkit._cli import main\n"
        "main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, argument], capture_output=True, text=True, check=True
    )
    loaded = set(done.stderr.split())
    assert "rrpkit" in loaded
    assert not loaded & {
        *("numba", "mip", "highspy", "gurobipy", "ortools"),
        *("matplotlib", "openpyxl", "distributed", "pytest"),
    }
