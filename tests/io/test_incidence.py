"""Matrix lists and hMETIS files."""

import pytest

from deap_cells import Design
from tests.io.tables import refusal, routes, saved, told

EXPECTED = {"1": [[("1", 0)]], "2": [[("1", 0), ("2", 0)]], "3": [[("2", 0)]], "4": [[]]}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("list.txt", "# Two machines\n\n2 4\n1 1 2\n2 3 2 \n"),
        ("list.txt", "2\t4\r\n2\t2\t3\r\n1\t1\t2".encode("utf-16")),
        ("graph.hgr", "% Two edges\n2 4\n1 2\n3 2\n"),
    ],
)
def test_the_cost_is_the_number_of_copies(tmp_path, name, content):
    instance, _ = told(saved(tmp_path, content, name))
    assert routes(instance) == EXPECTED
    assert Design(instance, [1, 1, 2, 2]).total_cost == 3


def test_hmetis_weights(tmp_path):
    instance, assumptions = told(saved(tmp_path, "2 4 11\n5 1 2\n7 2 3\n1\n2\n3\n4\n", "graph.hgr"))
    assert routes(instance) == EXPECTED
    assert Design(instance, [1, 1, 2, 2]).total_cost == 5 + 2 * 7
    assert "not their weights" in assumptions


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("list.txt", "2 4\n1 1 5\n2 2\n", "line 2: part 5 is outside 1..4"),
        ("list.txt", "2 4\n1 0 2\n2 2\n", "line 2: part 0 is outside"),
        ("list.txt", "3 4\n1 1\n2 2\n", "states 3 machines, but 2 follow"),
        ("list.txt", "2 4\n1 1\n1 2\n", "line 3: machine 1 is listed twice"),
        ("list.txt", "2 4\n1 1\n2 two\n", "line 3: expected a whole number, but found 'two'"),
        ("graph.hgr", "3 4\n1 2\n", "calls for 3 more lines, but 1 follow"),
        ("graph.hgr", "1 4 7\n1 2\n", "0, 1, 10 or 11"),
    ],
)
def test_faults_name_their_line(tmp_path, name, content, cause):
    assert cause in refusal(tmp_path, content, name)
