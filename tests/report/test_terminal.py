import dataclasses
import io
import re
import subprocess
import sys

import pytest

from deap_cells.report.designs.files import ResultReport
from tests.report import samples


@pytest.fixture
def printed(capsys):
    """The output, with runs of spaces made one."""

    def call(outcome):
        ResultReport(outcome).print()
        return re.sub(" +", " ", capsys.readouterr().out)

    return call


def test_a_result_reads_as_the_papers_table_3(printed):
    result = dataclasses.replace(samples.paper_result(), counters={"fallbacks": 12, "restarts": 0})
    text = printed(result)
    assert "1 1(1), 2(1), 6(2), 11(2), 14(1) 1, 2, 3, 5, 6, 9, 10\n" in text
    assert "2 5 1 1,120 56%\n" in text
    for line in ("Total cost 13,780", "Processing cost 11,680", "Machine cost 2,100", "Lower bound 12,440"):
        assert line in text
    for line in ("Gap 9.7%", "overstates", "Seed 4321", "Stopped time limit", "Fallbacks 12"):
        assert line in text
    assert "Limits 3 cells, at most 5 parts in each" in text
    assert "Restarts" not in text
    assert "Proved" not in text


def test_alternatives_are_printed(printed):
    text = printed(samples.result_with_alternative())
    assert "Proved optimal" in text
    assert "2(1), 4(3), 6(2) 1, 2, 5, 6, 9, 10" in text.partition("Alternative 1")[2]


def test_no_design_is_never_priced(printed):
    overloaded, impossible = printed(samples.overloaded_result()), printed(samples.impossible_result())
    assert "INFEASIBLE" in overloaded
    assert "Cell 1 holds 15 parts, above its limit of 5" in overloaded
    assert "Part 17 needs 2,600 min on Lathe" in impossible
    assert "Total cost" not in overloaded + impossible


def test_a_sweep_lists_every_count(printed):
    text = printed(samples.saw_sweep())
    for line in ("One pooled shop optimal 2,160", "1 cell infeasible", "2 cells *", "4,160 2,000 4 1 100% 0"):
        assert line in text


def test_names_stay_text(printed):
    text = printed(samples.awkward_result())
    for name in ("=1+1", "[red]x[/red]", ":smile:", "선반", "\\x1b[31mesc\\x07"):
        assert name in text
    assert "\x1b" not in text


def test_an_ascii_stream_gets_escapes(monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    monkeypatch.setattr(sys, "stdout", stream)
    ResultReport(samples.awkward_result()).print()
    assert b"\\uc120\\ubc18" in stream.buffer.getvalue()


def test_a_large_shop_takes_a_few_screens(printed):
    text = printed(samples.large_result(12_000, 300))
    assert "The first 15 of 300." in text
    assert text.count("\n") < 120


def test_printing_and_json_load_nothing_heavy():
    code = (
        "import sys, deap_cells.report.designs.terminal, deap_cells.report.designs.files; print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "rich" in loaded.split()
    assert not {"pandas", "matplotlib", "jinja2"} & set(loaded.split())
