"""Every example of the README and of docs/ runs, and prints what is shown."""

import doctest
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import enumerate as package
from enumerate import Tanglegrams, draw
from enumerate.cli.main import COMMANDS

ROOT = Path(__file__).resolve().parents[1]
PAGES = {page.name: page for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}


def text_of(name):
    return PAGES[name].read_text(encoding="utf-8")


def blocks(name, language):
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", text_of(name), re.M | re.S))


def shell(command, folder):
    """Unbuffered, so that notes and results come in the order in which a terminal shows them."""
    script = f'enumerate() {{ "$PYTHON" -u -m enumerate "$@"; }}; {command}'
    environment = {**os.environ, "PYTHON": sys.executable, "PYTHONPATH": str(ROOT)}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    return subprocess.run(["bash", "-c", script], cwd=folder, env=environment, **pipes).stdout


@pytest.mark.parametrize("name", [name for name in PAGES if blocks(name, "console")])
def test_console_examples(name, tmp_path):
    for example in re.split(r"^\$ ", blocks(name, "console"), flags=re.M)[1:]:
        command, _, shown = example.partition("\n")
        assert shell(command, tmp_path) == shown, command
    # The text of a plot depends on the version of matplotlib.
    for picture in set(tmp_path.glob("tutorial-*.svg")) - {tmp_path / "tutorial-colless.svg"}:
        assert picture.read_text() == (ROOT / "docs" / picture.name).read_text()


@pytest.mark.parametrize("name", [name for name in PAGES if blocks(name, "pycon")])
def test_python_examples(name):
    examples = doctest.DocTestParser().get_doctest(blocks(name, "pycon"), {}, name, name, 0)
    assert doctest.DocTestRunner().run(examples).failed == 0


def test_the_commands_for_users_of_other_tools_run(run, tmp_path):
    (tmp_path / "FILE").write_text("((a:1,b:1):1,(c:1.5,d:1.5):0.5);")
    for command in re.findall(r"`([a-z]+ [^`]*\b(?:N|FILE)\b[^`]*)`", text_of("coming-from.md")):
        assert run(re.sub(r"\bN\b", "5", command)).status == 0, command


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    targets = re.findall(r"\]\((?!https:)([^)#]+)", text_of(name))
    assert [target for target in targets if not (PAGES[name].parent / target).exists()] == []


def test_every_command_and_public_name_is_in_the_manual():
    assert [name for name in COMMANDS if f"`{name}" not in text_of("command-line.md")] == []
    assert [
        n for n in package.__all__ if n not in text_of("python.md") + text_of("families.md")
    ] == []


def test_the_limits_are_those_of_the_engine(run):
    for row in map(json.loads, run("families --json").out.splitlines()):
        name = " ".join([row["family"], *row["options"]])
        limits = " | ".join(f"{size:,}" for size in row["limits"].values())
        laws = "; ".join(f"{statistic} {size:,}" for statistic, size in row["statistics"].items())
        assert f"| `{name}` | {limits} | {laws} |" in text_of("limits.md")


def test_the_picture_is_current():
    assert (ROOT / "docs" / "tanglegrams.svg").read_text() == draw(Tanglegrams(4), columns=5)
