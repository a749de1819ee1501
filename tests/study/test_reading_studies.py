import json
from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from deap_cells import InputError, compare, read, read_study, write_study

COSTS = ["processing_cost", "machine_cost"]
SAVED = sorted((Path(__file__).parents[1] / "saved").rglob("study*.json"))


def failing(instance):
    raise RuntimeError("no licence")


def cost(design):
    return design.total_cost


@pytest.mark.parametrize(
    ("algorithms", "keywords"),
    [
        (["paper", "memetic(grafts=1)", failing], {}),
        (["paper"], {"objective": cost}),
        (["simple"], {"objective": "efficacy"}),
        (["nsga2", "plain_nsga2", failing], {"objectives": COSTS}),
    ],
)
def test_a_saved_study_opens_with_the_same_tables(algorithms, keywords, tmp_path):
    study = compare(
        read("family-12"), algorithms, seeds=2, generations=2, checkpoint=tmp_path / "saved", **keywords
    )
    write_study(study, tmp_path / "study.json")
    for opened in map(read_study, (tmp_path, tmp_path / "saved")):
        for name in ("runs", "convergence", "tests", "points"):
            assert_frame_equal(getattr(opened, name), getattr(study, name))
        assert set(opened.notes) == set(study.notes)
    assert_frame_equal(read_study(tmp_path).summary, study.summary)
    with pytest.raises(InputError, match="holds no designs"):
        opened.best_design("family-12")


@pytest.mark.parametrize("path", SAVED, ids=lambda it: it.stem)
def test_those_of_earlier_releases_open(path):
    document = json.loads(path.read_text())
    assert len(read_study(path).runs) == len(document.get("body", document)["runs"])


def test_rows_of_another_program_join_and_are_saved(tmp_path):
    study = compare("family-12", "paper", seeds=4, generations=1)
    rows = pd.DataFrame(
        {"instance": "family-12", "algorithm": "theirs", "seed": [7, 8, 9], "cost": [1, 2, None]}
    )
    with pytest.warns(UserWarning, match="not used: 'host'"):
        write_study(study.join(rows.assign(host="a")), tmp_path / "joined.json")
    joined = read_study(tmp_path / "joined.json")
    assert joined.summary[["algorithm", "median", "failures"]].iloc[0].tolist() == ["theirs", 2, 1]
    assert joined.tests.a12[0] == pytest.approx(2 / 3) and len(study.runs) == 4
    assert "not checked" in " ".join(joined.notes) and "interrupted" not in " ".join(joined.notes)
    assert study.join(rows).best_design("family-12") == study.best_design("family-12")
    for wrong, cause in (
        (rows.drop(columns="seed"), "one column 'seed'"),
        (rows.assign(cost="dear"), "row 0: cost must be a number"),
        (rows.assign(instance="family-13"), "unknown instance"),
        (rows.assign(seed=1), "row 1: repeats"),
        (rows.assign(algorithm="paper"), "already has"),
    ):
        with pytest.raises(InputError, match=cause):
            study.join(wrong)


def test_joined_fronts_are_measured_on_one_scale_with_ours():
    study = compare("family-12", "plain_nsga2", objectives=COSTS, seeds=2, generations=3)
    copied = study.join(study.points.assign(algorithm="copy"))
    assert copied.runs.hypervolume.tolist() == study.runs.hypervolume.tolist() * 2
    ideal = study.join(study.points[:1].assign(algorithm="ideal", processing_cost=0, machine_cost=0))
    assert ideal.runs.hypervolume.iloc[-1] == pytest.approx(1.1**2) and ideal.scales.low.tolist() == [0, 0]
    assert ideal.best_design("family-12").points == study.best_design("family-12").points


@pytest.mark.parametrize("text", ["", "[]", '{"version": 1}', '{"version": 9}', '{"sha256": ""}'])
def test_another_file_is_refused(text, tmp_path):
    (tmp_path / "other.json").write_text(text)
    with pytest.raises(InputError, match=r"other\.json"):
        read_study(tmp_path / "other.json")
