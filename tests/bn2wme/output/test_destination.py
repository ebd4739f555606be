import os
import subprocess
import sys

import pytest

from bn2wme import Error
from bn2wme._output.destination import destination
from tests.support.cli import ROOT


@pytest.fixture
def existing(tmp_path):
    path = tmp_path / "out.txt"
    path.write_text("old")
    return path


def test_a_failure_leaves_the_old_file_and_nothing_else(existing):
    with pytest.raises(KeyboardInterrupt), destination(str(existing)) as stream:
        stream.write("new")
        stream.flush()
        raise KeyboardInterrupt
    assert existing.read_text() == "old"
    assert list(existing.parent.iterdir()) == [existing]


def test_replacing_keeps_links_and_permissions(existing):
    existing.chmod(0o600)
    link = existing.with_name("link")
    link.symlink_to(existing)
    with destination(str(link)) as stream:
        stream.write("new")
    assert link.is_symlink()
    assert (existing.read_text(), existing.stat().st_mode & 0o777) == ("new", 0o600)


def test_a_missing_folder_is_found_before_the_work(tmp_path):
    with pytest.raises(OSError, match=r"out\.txt: its folder does not exist"):
        destination(str(tmp_path / "missing" / "out.txt")).__enter__()


def test_an_input_is_not_overwritten(existing):
    with pytest.raises(Error, match="is an input"):
        destination(str(existing), [None, str(existing)]).__enter__()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="this system has no /dev/full")
def test_a_full_disk_is_named():
    with pytest.raises(OSError, match="the disk is full"), destination("/dev/full") as stream:
        stream.write("text")


def test_dev_stdout_appends_to_the_file_that_the_shell_opened(existing):
    script = (
        "from bn2wme._output.destination import destination\n"
        "with destination('/dev/stdout') as stream: stream.write('new')"
    )
    with existing.open("a") as out:
        subprocess.run([sys.executable, "-c", script], stdout=out, cwd=ROOT, check=True)
    assert existing.read_text() == "oldnew"
