import os
import sys

import pytest

from rrpkit import InputError
from rrpkit._basics.files import check_output, write_atomically
from rrpkit._cli.outputs import write_outputs


def test_a_failed_write_keeps_the_old_file_and_leaves_no_draft(tmp_path, monkeypatch):
    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "plan.csv"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(InputError, match=r"plan\.csv cannot be written: No space"):
        write_atomically(path, "new")
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


@pytest.mark.skipif(sys.platform == "win32", reason="links need special rights")
def test_links_and_permissions_are_kept_and_a_link_to_the_input_is_refused(tmp_path):
    real, link = tmp_path / "real.csv", tmp_path / "link.csv"
    real.touch(0o600)
    link.symlink_to(real)
    write_atomically(link, "é")
    assert (link.is_symlink(), real.read_bytes()) == (True, "é".encode())
    assert real.stat().st_mode & 0o777 == 0o600
    with pytest.raises(InputError, match="is an input"):
        check_output(link, [real])


def test_a_folder_is_refused_and_a_check_leaves_nothing_behind(tmp_path):
    check_output(tmp_path / "plan.csv")
    assert not list(tmp_path.iterdir())
    with pytest.raises(InputError, match="is a folder"):
        check_output(tmp_path)


def test_one_failed_output_does_not_cost_the_others(shed, desk):
    with pytest.raises(InputError, match="gone"):
        write_outputs(shed, [desk / "gone" / "a.csv", desk / "b.csv"])
    assert (desk / "b.csv").exists()
