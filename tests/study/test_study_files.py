import json
import math
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import deap_cells
from deap_cells import InputError, compare, plot_study, write_study
from deap_cells.study.report.tables import as_latex, as_markdown, as_text

ODD_NAME = "=1+$x_2$ | <b>&\x1b[2J"


@pytest.fixture(scope="module")
def study():
    def broken(instance):
        raise RuntimeError("50% of <it> failed")

    algorithms = {"_paper": "paper(population=20)", "[random]": "random", "broken": broken}
    shops = [deap_cells.read("moon-yi-15").replace(name=ODD_NAME), "moon-yi-10"]
    return compare(shops, algorithms, seeds=5, generations=8)


def test_a_folder_gets_every_format(study, tmp_path):
    write_study(study, tmp_path / "all")
    runs = pd.read_csv(tmp_path / "all" / "runs.csv")
    assert runs.cost.fillna(0).tolist() == study.runs.cost.fillna(0).tolist()
    assert runs.instance[0].startswith("'=1+")
    assert pd.read_csv(tmp_path / "all" / "summary.csv")["mean"][2] == math.inf
    document = json.loads((tmp_path / "all" / "study.json").read_text())
    assert [document["summary"][2][name] for name in ("failures", "median")] == [5, None]
    assert (tmp_path / "all" / "study.png").read_bytes().startswith(b"\x89PNG")
    texts = " ".join(ElementTree.parse(tmp_path / "all" / "study.svg").getroot().itertext())
    assert "=1+$x_2$ | <b>&" in texts and "broken (5 of 5 failed)" in texts


def test_names_stay_text(study):
    assert "\x1b" not in as_text(study)
    markdown = as_markdown(study)
    assert r"=1+\$x_2\$ \| \<b\>\&" in markdown and r"| \_paper |" in markdown
    latex = as_latex(study)
    assert r"=1+\$x\_2\$ \textbar{} \textless{}b\textgreater{}\&" in latex
    assert "\n{[}random] & " in latex and r"50\% of" in latex


def test_the_curves_end_at_the_summarys_medians(study):
    curves = plot_study(study).axes[2].lines[:3]
    ends = [np.ma.filled(curve.get_ydata(), np.inf)[-1] for curve in curves]
    assert sorted(ends) == study.summary.query("instance == 'moon-yi-10'")["median"].tolist()


def test_a_path_that_cannot_be_used_is_refused(study, tmp_path):
    (tmp_path / "file").write_text("mine")
    for name, cause in (
        ("study.doc", "unknown extension"),
        ("file", "is a file"),
        ("a/b", "cannot be written"),
    ):
        with pytest.raises(InputError, match=cause):
            write_study(study, tmp_path / name)
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


def test_a_notebook_can_draw_the_figure(study):
    assert plot_study(study)._repr_png_().startswith(b"\x89PNG")
