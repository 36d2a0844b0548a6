import os
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

import rrpkit
from planner.methods import ENUMERATE
from planner.projects import SHED
from rrpkit._cli import app


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Install a module as a plugin, for this process and its children."""
    site = tmp_path / "site"
    site.mkdir()
    monkeypatch.syspath_prepend(site)
    folders = [site, Path(__file__).parents[1], os.environ.get("PYTHONPATH")]
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(str(it) for it in folders if it))

    def install(package, module):
        info = site / f"{package}-1.dist-info"
        info.mkdir()
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1\n")
        (info / "entry_points.txt").write_text(f"[rrpkit]\n{package} = {module}\n")

    return install


@pytest.fixture
def desk(tmp_path, monkeypatch, install):
    """The current folder, which holds shed.json. The methods of methods.py are installed."""
    install("doubles", "planner.methods")
    folder = tmp_path / "desk"
    folder.mkdir()
    (folder / "shed.json").write_text(SHED)
    monkeypatch.chdir(folder)
    for variable in ("FORCE_COLOR", "TTY_COMPATIBLE", "TTY_INTERACTIVE"):
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.setenv("COLUMNS", "80")
    return folder


@pytest.fixture
def run(desk):
    """Run a command line in this process."""
    return lambda line, **env: CliRunner().invoke(
        app, line.split(), env=env, catch_exceptions=False
    )


@pytest.fixture
def spawn(desk):
    """Start a command line in a process of its own."""
    children = []

    def spawn(line, **env):
        command = [sys.executable, "-m", "rrpkit", *line.split()]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        children.append(subprocess.Popen(command, env=os.environ | env, **pipes))
        return children[-1]

    yield spawn
    for child in children:
        with child:
            child.kill()


@pytest.fixture
def shed(desk):
    """The shed's optimal plan, starting on Monday, 1 March 2027."""
    return rrpkit.solve(rrpkit.read("shed.json", start_date="2027-03-01"), method=ENUMERATE)
