import pickle

import pytest

from deap_cells import Design, InputError, Result
from deap_cells.model.result import Improvement, Interrupted
from tests.shops import published_design

FIRST, SECOND = published_design("table 6, first"), published_design("table 6, second")
CROWDED = Design(FIRST.instance, [1] * 7)
DEARER = Design(FIRST.instance, [1, 1, 1, 2, 2, 2, 3])


def result(**changes):
    fields = {"status": "feasible", "design": FIRST, "lower_bound": 4060, "algorithm": "paper"}
    return Result(instance=FIRST.instance, **fields | changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"status": "best"}, "unknown status"),
        ({"design": None}, "needs a design"),
        ({"status": "infeasible"}, "has no design"),
        ({"design": CROWDED}, "the design is infeasible"),
        ({"alternatives": (DEARER,)}, "differs in cost"),
        ({"lower_bound": 9000}, "contradicts"),
        ({"status": "optimal"}, "contradicts"),
    ],
)
def test_a_contradiction_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        result(**changes)


def test_the_status_follows_from_the_design_and_the_bound():
    assert Result.of_design(FIRST, 8120, "paper").status == "optimal"
    assert Result.of_design(FIRST, 8119, "paper").status == "feasible"
    failed = Result.of_design(CROWDED, 0, "paper")
    assert (failed.status, failed.design, failed.closest, failed.gap) == ("unknown", None, CROWDED, None)


def test_it_prints_its_cost_and_bound():
    assert result().gap == 0.5
    assert repr(result()) == "<Result of paper on 'moon-yi-7': feasible, cost 8,120, bound 4,060, 0.00 s>"
    assert str(SECOND) in str(result(alternatives=(SECOND,)))


@pytest.mark.parametrize(
    "original",
    [
        result(alternatives=(SECOND,), seed=3, history=(Improvement(0.1, 2, 30, 8120),), settings={"mu": 9}),
        result(status="unknown", design=None, closest=CROWDED),
        result(status="infeasible", design=None, causes=("No room",)),
    ],
)
def test_it_survives_pickling_and_frames(original):
    assert pickle.loads(pickle.dumps(original)) == original
    assert pickle.loads(pickle.dumps(Interrupted(original))).result == original
    assert Result.from_frame(original.instance, original.to_frame()) == original
