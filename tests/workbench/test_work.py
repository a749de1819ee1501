"""What each action does to the work, with no server between."""

import json
import random
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import deap_cells
from deap_cells import InputError
from deap_cells.floor.geometry import outline_of, separations
from deap_cells.io.options import HeldFile
from deap_cells.io.settings_file import SavedSettings
from deap_cells.search.budget import Budget
from deap_cells.workbench import comparison, store
from deap_cells.workbench.bench import Workbench
from deap_cells.workbench.downloads import downloads
from deap_cells.workbench.opening import Opening
from deap_cells.workbench.pages import page_of
from deap_cells.workbench.pricing import priced
from deap_cells.workbench.searches import LayingOut, Solving
from deap_cells.workbench.store import WorkFile
from tests.workbench.serving import EXAMPLES

pytestmark = pytest.mark.filterwarnings("ignore::deap_cells.AssumptionWarning")

SAVED = Path(__file__).parents[1] / "saved"


class Bench(Workbench):
    """It draws every step after every action."""

    def do(self, action, **values):
        self.act(action, values, self.revision)
        return self.drawn()

    def drop(self, name, text=None):
        self.add_file(HeldFile(name, (EXAMPLES / name).read_bytes() if text is None else text.encode()))
        return self.drawn()

    def drawn(self):
        self.pages = {step: page_of(self, step, 0) for step in ("files", "cells", "floor", "compare")}
        return self.now

    def role(self, header, role):
        column = [it.text for it in self.now.reading.headers].index(header)
        return self.do("choose_role", column=column, value=role)

    def run(self, kind, budget=None):
        search = kind(self.now, budget or Budget(generations=3))
        news = search.news(search.run(lambda _: None))
        self.change(news.scenario or self.now.scenario)
        self.drawn()
        return news.words


@pytest.fixture
def bench(tmp_path):
    with closing(Bench(WorkFile(tmp_path / "work.db"))) as bench:
        yield bench


@pytest.fixture
def saved(tmp_path):
    """The example, solved and laid out."""
    with closing(Bench(WorkFile(shutil.copy(SAVED / "work-1.db", tmp_path)))) as bench:
        yield bench


def route_of(shop, part=0):
    own = shop.parts[part]
    return own.id, own.volume, [(it.machine, it.time) for it in own.plans[0].operations]


@pytest.mark.parametrize(
    ("table", "roles", "route"),
    [
        (
            "Part,OprSeq,Machine,Time\nA,20,Mill,2\nB,10,Saw,3\nA,10,Saw,1\nB,20,Mill,1",
            {},
            [("Saw", 1), ("Mill", 2)],
        ),
        (
            "Part,Step,Machine,Qty,Time_Required_Min_Week\nA,1,Saw,1,4\nA,2,Mill,1,6",
            {"Time_Required_Min_Week": "total_time"},
            [("Saw", 4), ("Mill", 6)],
        ),
        (
            "Ding,Wo,Wie lang\nA,Saw,1\nA,Mill,2\nB,Saw,3",
            {"Ding": "part", "Wo": "machine", "Wie lang": "time"},
            [("Saw", 1), ("Mill", 2)],
        ),
    ],
)
def test_roles_settle_a_table_and_download_as_settings(bench, tmp_path, table, roles, route):
    assert bench.drop("odd.csv", table).reading.doubts
    if not roles:
        assert "suggested: step" in bench.pages["files"]
        bench.do("accept_suggestions")
    for header, role in roles.items():
        bench.role(header, role)
    assert route_of(bench.now.reading.outline) == ("A", 1, route)
    (tmp_path / "odd.csv").write_text(table)
    (tmp_path / "settings.json").write_bytes(downloads(bench.now)["settings.json"]())
    assert (
        route_of(deap_cells.read(tmp_path / "odd.csv", settings=tmp_path / "settings.json", cells=1))[2]
        == route
    )


def test_blank_times_are_taken_for_0_only_on_request(bench):
    bench.drop("gaps.csv", "Part,Machine,Time\nA,Saw,2\nA,Mill,\n")
    assert (
        "no time on 'Mill'" in bench.now.reading.problem
        and "Take blank times for 0</button>" in bench.pages["files"]
    )
    reading = bench.do("set_option", name="blank_times", value=True).reading
    assert (
        route_of(reading.outline)[2] == [("Saw", 2), ("Mill", 0)] and "blank" in reading.notes.assumptions[0]
    )


def test_a_role_is_for_one_table_though_another_has_that_header(bench):
    bench.drop("routing.csv", "Part,Machine,Figure\nA,Saw,2\nA,Mill,3\n")
    bench.role("Figure", "time")
    bench.drop("machines.csv", "Machine,Figure,Owned\nSaw,70,0\nMill,80,1\n")
    shop = bench.do("choose_role", column=4, value="price").reading.outline
    assert route_of(shop)[2] == [("Saw", 2), ("Mill", 3)] and [it.cost for it in shop.machines] == [70, 80]
    assert bench.do("remove_file", file=1).reading.unmatched == [("price", "machines!Figure")]
    assert route_of(bench.do("forget_columns").reading.outline) == route_of(shop)


def test_files_find_their_uses_in_any_order(bench):
    names = ["routing.csv", "machines.csv", "moves.csv", "departments.csv", "settings.json"]
    shop = deap_cells.read(
        EXAMPLES / names[0], machines=EXAMPLES / names[1], demand=EXAMPLES / names[2], cells=4
    )
    for seed in range(4):
        bench.do("open_example")
        for name in random.Random(seed).sample(names, len(names)):
            bench.drop(
                name, '{"version": 1, "cells": 4, "demand": "old/name.csv"}' if name == names[-1] else None
            )
        assert bench.now.shop == shop and bench.now.shop.background.departments
    assert bench.drop("today.csv").reading.uses["today.csv"] == "" and "Not used" in bench.pages["files"]


def test_machines_that_look_alike_are_merged_on_request(bench):
    bench.drop(
        "shop.csv", 'Part,Machine,Time\nA,"Lathe, 1",1\nB,"Lathe, 2",1\nA,Saw 1,1\nB,Saw 2,1\nB,Oven,1'
    )
    machines = bench.do("merge_machines", kind=0).reading.outline.machines
    assert [(it.id, it.units) for it in machines if it.units] == [("Lathe", ("Lathe, 1", "Lathe, 2"))]
    assert {it.id for it in bench.do("merge_machines").reading.outline.machines} == {"Lathe", "Saw", "Oven"}


def test_any_edits_are_priced_as_the_library_prices_them_and_can_be_undone(bench, tmp_path):
    Opening(["moves-12"], SavedSettings()).apply(bench)
    bench.run(Solving)
    shop, draw, costs = deap_cells.read("moves-12"), random.Random(1), {}
    for _ in range(25):
        part, cell = draw.randrange(len(shop.parts)), draw.randint(1, shop.cells)
        costs[bench.revision] = bench.now.design.total_cost
        plan = draw.randrange(len(shop.parts[part].plans))
        assert (
            bench.do("choose_plan", part=part, value=plan).design.plans[part] == shop.parts[part].plans[plan]
        )
        costs[bench.revision] = bench.now.design.total_cost
        assert bench.do("move_part", part=part, value=cell).design.assignments[part].cell == cell
    (tmp_path / "design.csv").write_bytes(downloads(bench.now)["design.csv"]())
    assert deap_cells.read_design(tmp_path / "design.csv", shop).total_cost == bench.now.view.total_cost
    costs.pop(bench.revision, None)
    assert [bench.do("go", steps=-1).design.total_cost for _ in costs] == list(costs.values())[::-1]


def test_a_dragged_part_sends_out_what_its_new_cell_may_not_buy(saved):
    saved.do("set_option", name="buy_nothing", value=True)
    saved.do("set_option", name="max_machines", value="9")
    saved.do("unpin_all")
    saved.run(Solving)
    home = saved.now.design.assignments[0].cell
    for cell in {1, 2, 3} - {home}:
        design = saved.do("move_part", part=0, value=cell).design
        assert design.sent_out_by_part[0] and not design.purchases


def test_pins_hold_cell_and_plan_and_prove_nothing_of_the_whole_shop(bench):
    Opening(["moon-yi-7"], SavedSettings()).apply(bench)
    optimum = deap_cells.solve(bench.now.shop, "exact").design
    bench.run(Solving)
    part = next(at for at, it in enumerate(optimum.instance.parts) if it.plans[1:])
    other = 1 - optimum.instance.parts[part].plans.index(optimum.plans[part])
    held = bench.do("choose_plan", part=part, value=other).design.assignments[part]
    bench.do("pin_cell", cell=held.cell, value=True)
    assert "Proved optimal, with" in bench.run(Solving, Budget())
    result = bench.now.result
    assert result.design.assignments[part] == held and result.status == "feasible"
    assert result.lower_bound <= optimum.total_cost < result.total_cost


def test_a_bound_holds_through_edits_but_not_for_another_shop(saved):
    optimum = saved.now.result.total_cost
    assert saved.now.result.status == "optimal"
    edited = saved.do("move_part", part=0, value=saved.now.design.assignments[0].cell % 3 + 1).result
    assert (edited.lower_bound, edited.algorithm) == (optimum, "given") and edited.status != "optimal"
    saved.do("go", steps=-1)
    assert saved.do("set_option", name="max_parts", value="25").result.lower_bound < optimum
    saved.do("set_option", name="max_parts", value="5")
    assert saved.now.result.design is None and "Infeasible" in saved.pages["cells"] + saved.pages["compare"]
    assert "does not fit" in saved.do("set_option", name="cells", value="2").lacks("design")


def test_a_fixed_cell_stays_and_keeps_its_aisle(saved):
    saved.do("free_all")
    saved.do("set_floor_option", name="floor", value="")
    areas = dict(saved.now.layout.floor.areas)
    own = areas.pop("Cell 1")
    saved.do("move_station", station=own[0], dx=50, dy=30, whole_cell=True)
    before = saved.do("fix_station", station=own[0], value=True, whole_cell=True).layout
    saved.do(
        "set_floor_option", name="dock_in", value=f"{before.centres[own[0]][0]},{before.centres[own[0]][1]}"
    )
    assert "less than in a job shop" in saved.run(LayingOut)
    layout = saved.now.layout
    assert layout.feasible and (layout.centres[own] == before.centres[own]).all()
    others = layout.boxes[[at for it in areas.values() for at in it]]
    assert separations(outline_of(layout.boxes[own])[None], others).min() == pytest.approx(3)


def test_what_cannot_stay_is_not_fixed(saved):
    saved.do("free_all")
    saved.do("fix_station", station=0, value=True)
    dx, dy = (saved.now.layout.centres[0] - saved.now.layout.centres[1]).tolist()
    assert "overlap" in " ".join(saved.do("move_station", station=1, dx=dx, dy=dy).layout.violations)
    with pytest.raises(InputError, match="both fixed, and overlap"):
        saved.do("fix_station", station=1, value=True)
    with pytest.raises(InputError, match="past a wall"):
        saved.do("move_station", station=0, dx=-99, dy=0)


def test_a_dropped_machine_joins_a_row_that_it_is_close_to(saved):
    y = saved.do("free_all").layout.stations[0].y
    assert saved.do("move_station", station=0, dx=0.1, dy=0.3, snap=True).layout.stations[0].y == y
    assert "3 rows" in " ".join(saved.do("move_station", station=0, dx=0, dy=0.3).layout.violations)


def test_a_floor_is_not_shown_for_other_machines_nor_a_job_shop_for_another_floor(saved):
    assert (
        saved.now.layout.baseline
        and not saved.do("set_floor_option", name="aisle", value="2").layout.baseline
    )
    before = saved.now.layout.stations
    saved.do("set_floor_option", name="floor", value="9x9")
    saved.do("free_all")
    assert "too small" in saved.run(LayingOut) and [it[:3] for it in saved.now.layout.stations] == [
        it[:3] for it in before
    ]
    saved.do("set_option", name="max_parts", value="25")
    cell = next(it.cell for it in saved.now.design.assignments if it.part == "Belt guard")
    assert "lay out the floor again" in saved.do("move_part", part=0, value=cell).lacks("layout")
    assert "floor.dxf" not in downloads(saved.now)


def test_scenarios_show_what_differs(saved):
    (name, kept), *_ = saved.work.kept().items()
    saved.do("set_option", name="max_parts", value="25")
    now = saved.do("move_part", part=0, value=saved.now.design.assignments[0].cell % 3 + 1)
    figures = comparison.figures([now, priced(kept, saved.work)])
    assert figures["--max-parts"] == ["25", ""] and figures["Total cost"][1] == "606,988.33"
    assert "--cells" not in figures and "Parts that move: Drive shaft from cell" in saved.pages["compare"]
    with pytest.raises(InputError, match="already"):
        saved.do("keep", name=name)
    assert saved.do("open_kept", scenario=0).scenario == kept
    saved.do("delete_kept", scenario=0)
    assert not saved.work.kept()


def test_cells_that_only_have_other_numbers_move_nothing(saved):
    before, cells = saved.now, saved.now.scenario.cells
    turned = tuple(it._replace(cell=it.cell % 3 + 1) for it in cells.assignments)
    now = priced(before.scenario.but(cells=cells.but(assignments=turned)), saved.work)
    assert comparison.differences(before, now) == ["Every part and machine is in the same cell."]


def test_the_saved_work_opens_whole(saved):
    now = saved.now
    assert (round(now.design.total_cost, 2), round(now.layout.travel)) == (606_988.33, 553_325)
    assert (now.scenario.pins, len(now.scenario.floor.fixed)) == (("Drive shaft",), 1)
    assert list(saved.work.kept()) == ["Three cells"] and now.layout.saving > 0
    files = {name: make() for name, make in downloads(now).items() if not name.endswith(("png", "svg"))}
    assert json.loads(files["design.json"])["layout"]["travel"] == now.layout.travel
    assert saved.do("go", steps=-1).scenario.floor.fixed == ()


def test_the_same_command_goes_on_and_another_is_a_step(bench):
    def opened(*sources, **settings):
        Opening([str(EXAMPLES / it) for it in sources], SavedSettings(**settings)).apply(bench)
        return bench.now.shop.cells, bench.now.shop.move_cost

    assert opened("routing.csv", "machines.csv", cells=3) == (3, None)
    bench.do("set_option", name="cells", value="5")
    assert opened("routing.csv", "machines.csv", cells=3) == opened() == (5, None)
    assert opened(move_cost=2) == (5, 2) and opened("routing.csv", cells=2) == (2, None)
    assert bench.do("go", steps=-1).shop.move_cost == 2
    bench.do("start_again")
    assert opened("routing.csv", cells=2) == (2, None)


def test_old_steps_go_and_the_files_that_only_they_need(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "MOST_STEPS", 2)
    with closing(Bench(WorkFile(tmp_path / "work.db"))) as bench:
        for part in "ABCDE":
            bench.drop("routing.csv", f"Part,Machine\n{part},Saw")
    with closing(Bench(WorkFile(tmp_path / "work.db"))) as bench:
        assert [bench.do("go", steps=-1).reading.outline.parts[0].id for _ in range(3)] == list("DCC")
    with closing(sqlite3.connect(tmp_path / "work.db")) as database:
        assert database.execute("SELECT count(*) FROM files").fetchone() == (3,)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("PRAGMA user_version = 2", "upgrade deap_cells"),
        ("PRAGMA application_id = 7", "another kind of file"),
        ("UPDATE steps SET scenario = '{'", "damaged"),
        (None, "not a database"),
    ],
)
def test_a_work_file_that_cannot_be_used_is_left_as_it_is(tmp_path, change, words):
    path = Path(shutil.copy(SAVED / ("work-1.db" if change else "instance-1.json"), tmp_path))
    if change:
        with closing(sqlite3.connect(path)) as database:
            database.executescript(change)
    before = path.read_bytes()
    with pytest.raises(InputError, match=words):
        WorkFile(path)
    assert path.read_bytes() == before
