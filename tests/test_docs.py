"""Every command and every block of Python that the docs show runs, and the reference is the code's."""

import os
import re
import runpy
import shlex
import shutil
import sys
from pathlib import Path

import pytest

from tests.surface import python_surface

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# SCOOP's launcher has tests of its own, on loopback. Here its commands run without it.
COMMAND = re.compile(r"(?:^deap-cells|^scripts/run|scripts/scoop_run\.py) (.*?)'?$")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def lines(page):
    return "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()


def arguments_of(line):
    """With the least of budgets. The last value of an option holds."""
    text = COMMAND.search(line.split(" #")[0].strip())
    if not text or not (arguments := shlex.split(text[1] + "'" * (text[1].count("'") % 2))):
        return None
    if arguments[0] in ("solve", "layout", "pareto", "group", "compare"):
        arguments += (
            ["--time-limit", "2"] if "exact" in arguments else ["--generations", "1", "--workers", "1"]
        )
    return arguments + ["--seeds", "1"] * (arguments[0] == "compare")


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    for folder in ("instances/examples", "scripts/examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    return tmp_path


@pytest.mark.parametrize(
    "page", [it for it in PAGES if any(map(arguments_of, lines(it)))], ids=lambda it: it.stem
)
def test_commands(page, cli, checkout, monkeypatch):
    monkeypatch.setattr("deap_cells.workbench.server.serve", lambda *_: None)  # It would never end.
    for line in lines(page):
        if line.startswith("cd "):
            os.chdir(checkout / line.split()[1])
        elif arguments := arguments_of(line):
            outcome = cli(*arguments)
            assert outcome.status == 0, (line, outcome.err)


@pytest.mark.parametrize("page", [it for it in PAGES if blocks(it, "python")], ids=lambda it: it.stem)
@pytest.mark.filterwarnings("ignore::deap_cells.AssumptionWarning")
def test_python(page, checkout, capsys):
    exec(compile("\n".join(blocks(page, "python")), page.name, "exec"), {})
    assert capsys.readouterr().out or len(list(checkout.iterdir())) > 2


@pytest.mark.parametrize("page", PAGES, ids=lambda it: it.stem)
def test_no_command_escapes_the_test_and_no_link_is_broken(page):
    text = page.read_text(encoding="utf-8")
    assert len(re.findall(r"^deap-cells ", text, re.M)) == sum(
        it.startswith("deap-cells ") for it in lines(page)
    )
    for script in re.findall(r"python (scripts/\S+\.py)", text):
        assert (ROOT / script).exists()
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", it).lower().replace(" ", "-") for it in headings]


def test_the_reference_is_generated_from_the_code_and_names_all_of_it():
    text = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert text == runpy.run_path(str(ROOT / "scripts" / "api_reference.py"))["page"]()
    entries = {entry.split()[0]: entry for entry in text.split("\n### ")[1:]}
    for name, _ in python_surface():
        owner, _, member = name.partition(".")
        assert re.search(rf"^- `{member}\b" if member else "", entries[owner], re.M), name
