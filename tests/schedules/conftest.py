import pytest

import rrpkit
import schedule_files


@pytest.fixture(params=["xml", "xer"])
def kind(request):
    return request.param


@pytest.fixture
def load(tmp_path):
    """Read a file with this content."""

    def load(content, suffix=None, **options):
        suffix = suffix or (".xer" if content[:3] in ("ERM", b"ERM") else ".xml")
        path = tmp_path / f"depot{suffix}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return rrpkit.read(path, require_prices=False, **options)

    return load


@pytest.fixture
def export(kind):
    return getattr(schedule_files, kind)
