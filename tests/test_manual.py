"""Every example of the README and of docs/ runs, and prints what is shown."""

import doctest
import inspect
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import enumerate as package
from enumerate import Tanglegrams, draw, oeis
from enumerate.cli.main import COMMANDS
from enumerate.recurrences import dendrogram, duplication, schroeder, tanglegram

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


@pytest.mark.parametrize("name", ["coming-from.md", "papers.md"])
def test_the_commands_in_tables_run(name, run, tmp_path):
    (tmp_path / "FILE").write_text("((a:1,b:1):1,(c:1.5,d:1.5):0.5);")
    for command in re.findall(r"(?<=\s)`([a-z]+ [^`]*\b(?:N|FILE)\b[^`]*)`", text_of(name)):
        assert run(re.sub(r"\bN\b", "5", command)).status == 0, command


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    targets = re.findall(r"\]\((?!https:)([^)#]+)", text_of(name))
    assert [target for target in targets if not (PAGES[name].parent / target).exists()] == []


def test_every_command_is_in_the_manual():
    assert [name for name in COMMANDS if f"`{name}" not in text_of("command-line.md")] == []


def test_the_api_reference_lists_each_public_name_once():
    listed = [
        f"{module}.{name}"
        for module, section in re.findall(r"currentmodule:: (\S+)([^`]*)", text_of("api.md"))
        for name in re.findall(r"^   (\w+)$", section, re.M)
    ]
    public = [f"{module.__name__}.{name}" for module in (package, oeis) for name in module.__all__]
    # Each module of recurrences has one page, which holds all of its public names.
    public += [module.__name__ for module in (dendrogram, duplication, schroeder, tanglegram)]
    assert sorted(listed) == sorted(public)


def public_signatures(name):
    """Return the parameter names of each public function, class or method with this name."""
    exported = [getattr(package, public) for public in package.__all__]
    modules = [package, oeis, dendrogram, duplication, schroeder, tanglegram]
    owners = [module for module in modules if name in module.__all__]
    owners += filter(inspect.isclass, exported)
    found = filter(callable, (getattr(owner, name, None) for owner in owners))
    return [[p for p in inspect.signature(f).parameters if p != "self"] for f in found]


def fits(arguments, parameters):
    """Tell whether each keyword exists, and each bare name is the parameter at its position."""
    for position, argument in enumerate(arguments):
        name, equals, _ = argument.partition("=")
        if equals and name not in parameters:
            return False
        # The manual writes x for any value.
        is_bare_name = argument.isidentifier() and argument != "x"
        if is_bare_name and parameters[position : position + 1] != [name]:
            return False
    return True


def test_the_documented_parameters_are_the_real_ones():
    not_ours = {"enumerate", "dumps", "mpq", "float", "iter", "toll"}
    not_ours |= {"SEQ", "SET", "MSET", "PSET", "CYC", "MARK", "at"}
    # These stand in the SymPy sum for tanglegrams.
    not_ours |= {"Parts", "TailSum", "CentralizerOrder"}
    # These pages show the calls of other tools, and private names.
    pages = sorted(PAGES.keys() - {"coming-from.md", "architecture.md"})
    manual = "".join(map(text_of, pages))
    calls = re.findall(r"`(?:\w+\.)*(\w+)\(([^`()]+)\)`", manual)
    assert len(calls) > 20
    wrong = [
        f"{name}({arguments})"
        for name, arguments in calls
        if name not in not_ours
        and not any(fits(re.split(r",\s*", arguments), real) for real in public_signatures(name))
    ]
    assert wrong == []


def test_the_limits_are_those_of_the_engine(run):
    for row in map(json.loads, run("families --json").out.splitlines()):
        name = " ".join([row["family"], *row["options"]])
        limits = " | ".join(f"{size:,}" for size in row["limits"].values())
        laws = "; ".join(f"{statistic} {size:,}" for statistic, size in row["statistics"].items())
        assert f"| `{name}` | {limits} | {laws} |" in text_of("limits.md")


def test_the_picture_is_current():
    assert (ROOT / "docs" / "tanglegrams.svg").read_text() == draw(Tanglegrams(4), columns=5)
