import json
import subprocess
import sys
import warnings
from importlib import metadata

import pytest
from typer.testing import CliRunner

from rrpkit import Cut, DeclinedError, InputError, Method, PluginWarning, Registry, hookimpl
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

    def write(source):
        record = tmp_path / f"{package}-1.2.dist-info"
        record.mkdir()
        (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.2\n")
        (record / "entry_points.txt").write_text(f"[rrpkit]\nacme = {package}\n")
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
            "available": True,
        }
    ]
    rows = [line.split() for line in run("plugins").stdout.splitlines()]
    assert ["cut", "mine", package, "1.2", "yes", r"[red]Mine\x1b"] in rows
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
