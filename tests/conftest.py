import signal
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session", autouse=True)
def _hear_ctrl_c():
    """A shell makes a background job ignore Ctrl-C, which some tests send."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def root():
    """The top folder of the checkout."""
    return ROOT


@pytest.fixture(scope="session")
def shared():
    """The public benchmark files and their right answers, which are not part of the checkout."""
    folder = ROOT.parent / "shared"
    if not (folder / "instances").is_dir():
        pytest.skip("the benchmark files are not in ../shared")
    return folder
