import pytest
from typer.testing import CliRunner

import rrpkit
from rrpkit._cli import app


def read_jobs(path, options, *, units=1):
    activities = [rrpkit.Activity(name, 1, {"crane": units}) for name in path.read_text().split()]
    return rrpkit.Instance(activities=activities, resources=[rrpkit.Resource("crane", 5, 1)])


def test_a_format_takes_parameters(tmp_path):
    (path := tmp_path / "site.jobs").write_text("piles")
    registry = rrpkit.Registry(rrpkit.Format("jobs", [".jobs"], read_jobs))

    def units(wanted):
        return rrpkit.read(path, format=wanted, registry=registry).activities[0].demand["crane"]

    assert (units(None), units("jobs"), units("jobs:units=3")) == (1, 1, 3)
    with pytest.raises(rrpkit.InputError, match=r'no parameter "unit".*units=1'):
        units("jobs:unit=3")


def test_a_format_reads_no_file_of_another_kind(tmp_path):
    rrpkit.write(rrpkit.generate(2), path := tmp_path / "site.json")

    def analyze(wanted):
        return CliRunner().invoke(app, ["analyze", str(path), "--format", wanted])

    assert analyze("json").exit_code == 0
    refused = analyze("sch")
    assert refused.exit_code == 2
    assert "reads only .sch" in " ".join(refused.stderr.split())
