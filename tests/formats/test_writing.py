"""Files are replaced safely, and text stays text in what is written."""

import os
import subprocess
import sys

import pytest

from enumerate.formats.writing import replacing, write_text

TABLE = "enumerate table A001147 --to 2 --output"


def shell(command, folder):
    script = f'enumerate() {{ "{sys.executable}" -m enumerate "$@"; }}; {command}'
    return subprocess.run(["bash", "-c", script], cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("path", "redirection"), [("/dev/stdout", ">>"), ("/dev/fd/3", "3>>log >>")]
)
def test_a_stream_is_written_in_place(tmp_path, path, redirection):
    shell(f"{{ echo before; {TABLE} {path}; echo after; }} {redirection} log", tmp_path)
    assert (tmp_path / "log").read_text() == "before\n0 1\n1 1\n2 3\nafter\n"


@pytest.mark.parametrize(
    ("command", "cause"),
    [("stats - <&-", "input is closed"), ("count trees 4 >&-", "output is closed")],
)
def test_a_closed_stream_gets_one_message(tmp_path, command, cause):
    job = shell(f"enumerate {command}", tmp_path)
    assert (job.returncode, job.stderr.count("\n")) == (2, 1) and cause in job.stderr


def test_notes_stay_out_of_the_results_when_their_stream_is_closed(tmp_path):
    assert shell("enumerate count trees 4 --approx 2>&-", tmp_path).stdout == "1.500000e+01\n"


def test_a_read_only_file_is_respected(tmp_path):
    (file := tmp_path / "file").write_text("old")
    file.chmod(0o444)
    with pytest.raises(PermissionError, match="read-only"):
        write_text(file, "new")
    assert file.read_text() == "old"


def test_a_file_in_a_read_only_folder_is_written_whole_or_not_at_all(tmp_path, monkeypatch):
    (file := tmp_path / "file").write_text("old")
    # An administrator could write to any real folder.
    monkeypatch.setattr(os, "access", lambda path, mode: not os.path.isdir(path))
    inode = file.stat().st_ino
    with pytest.raises(KeyError), replacing(file) as stream:
        stream.write(b"half")
        raise KeyError
    assert file.read_text() == "old"
    write_text(file, "new")
    assert (file.read_text(), file.stat().st_ino) == ("new", inode)


def test_other_names_of_a_file_see_the_new_text(tmp_path):
    (file := tmp_path / "file").write_text("old")
    os.link(file, tmp_path / "same")
    write_text(file, "new")
    assert (tmp_path / "same").read_text() == "new"
