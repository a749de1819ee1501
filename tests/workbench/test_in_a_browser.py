"""From dropped files to a workbook and a drawing, in headless Chromium."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import ezdxf
import pytest
from python_calamine import CalamineWorkbook

import deap_cells
from tests.workbench.serving import EXAMPLES, serving

pytestmark = pytest.mark.filterwarnings("ignore::deap_cells.AssumptionWarning")

DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of files) dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""
# Names that are also markup, a formula, or words of a shell.
PART, MACHINE = "<img src=x onerror=alert(1)> $(touch made)", "</svg><b>\"Gear' hobber"


class Tab:
    """Any error, blocked content or request to another address fails the test."""

    def __init__(self, context, server, folder):
        self.page, self.folder, self.faults = context.new_page(), folder, []
        self.page.set_default_timeout(120_000)
        self.page.on("console", lambda it: "status of 400" in it.text or self.faults.append(it.text))
        self.page.on("pageerror", lambda it: self.faults.append(it.message))
        self.page.on("request", lambda it: it.url.startswith(server.address) or self.faults.append(it.url))
        self.page.goto(server.address)
        self.page.wait_for_selector("#files")

    def settled(self, step=None):
        if step:
            self.page.wait_for_selector(f"#{step}.step")
        self.page.wait_for_selector("body:not([aria-busy=true])")
        assert not self.page.text_content("#error") and not self.faults
        return self.page

    def searched(self):
        self.settled().wait_for_selector("#stop", state="detached")

    def number(self, name):
        return float(self.settled().inner_text(name).removesuffix(" m").replace(",", ""))

    def cell_of(self, part):
        return int(self.settled().locator(part).evaluate("it => it.closest('section').dataset.cell"))

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
            self.settled()

    def tab_to(self, selector):
        """By the Tab key alone."""
        self.settled()
        for _ in range(200):
            if self.page.evaluate("it => document.activeElement.matches(it)", selector):
                return
            self.page.keyboard.press("Tab")
        raise AssertionError(f"the Tab key never reaches {selector}")

    def enter(self, selector, text=""):
        self.tab_to(selector)
        self.page.keyboard.type(text)
        self.press("Enter")

    def download(self, name, use):
        with self.page.expect_download() as started:
            use(f"a[download='{name}']")
        started.value.save_as(self.folder / name)
        return self.folder / name


@pytest.fixture
def open_tab(browser, tmp_path):
    routing = (EXAMPLES / "routing.csv").read_text().replace("Part,", "Thing,", 1)
    for path, text in (("routing.csv", routing), ("assets.csv", (EXAMPLES / "assets.csv").read_text())):
        quoted = '"' + MACHINE.replace('"', '""') + '"'
        (tmp_path / path).write_text(text.replace("Drive shaft", PART).replace("Gear hobber", quoted))
    with serving(tmp_path) as server, browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        yield lambda: Tab(context, server, tmp_path)


def check_downloads(tab, use, cost, travel, **options):
    """Against the library, which reads the same files for itself."""
    files = {name: tab.download(name, use) for name in ("design.xlsx", "floor.dxf", "design.html")}
    shop = deap_cells.read(
        tab.folder / "routing.csv", machines=tab.folder / "assets.csv", columns={"part": "Thing"}, **options
    )
    design = deap_cells.read_design(files["design.xlsx"], shop)
    assert design.total_cost == pytest.approx(cost, abs=0.005)
    book = CalamineWorkbook.from_path(files["design.xlsx"])
    trips = book.get_sheet_by_name("From-to").to_python()[1:]
    assert sum(row[2] * row[3] for row in trips) == pytest.approx(travel, abs=0.5)
    drawing = ezdxf.readfile(files["floor.dxf"])
    assert len(drawing.modelspace().query("*[layer=='MACHINES']")) == sum(design.copies.values())
    assert "<script" not in files["design.html"].read_text()
    return design


def test_by_mouse(open_tab, tmp_path):
    page = (tab := open_tab()).page
    page.evaluate(DROP, [(name, (tmp_path / name).read_text()) for name in ("assets.csv", "routing.csv")])
    assert "names the part" in tab.settled().inner_text("#problem")
    roles = [it.input_value() for it in page.locator("#file-1 th select").all()]
    assert roles == ["", "plan", "step", "machine", "time", "volume"]
    page.get_by_label("Role of Thing").select_option("part")
    assert "25 parts, 32 plans" in tab.settled().inner_text("#totals") and PART in page.inner_text("#totals")

    page.click("#next")
    tab.settled("cells").fill("#set_option-cells", "3")
    page.fill("#set_option-max_parts", "12")
    page.fill("#seconds", "0.5")
    page.click("#search")
    tab.searched()
    solved, home = tab.number("#cost"), tab.cell_of("#part-0")
    away = tab.cell_of(".chip:text-is('Belt guard')")
    page.drag_and_drop("#part-0", f"#cell-{away}")
    assert tab.cell_of("#part-0") == away != home and tab.number("#cost") > solved
    assert page.inner_text("#inspector b") == PART and not page.locator("main img").count()
    page.click("#undo")
    assert (tab.cell_of("#part-0"), tab.number("#cost")) == (home, solved)
    page.click("#redo")
    tab.settled().click("#pin")
    tab.settled().click("#search")
    tab.searched()
    cost = tab.number("#cost")
    assert tab.cell_of("#part-0") == away and "1 part pinned" in page.inner_text("#stopped")

    page.click("#step-floor")
    tab.settled("floor").fill("#seconds", "0.5")
    page.click("#search")
    tab.searched()
    laid_out = tab.number("#travel")
    assert MACHINE in page.locator(".handle title").all_text_contents()
    page.drag_and_drop("#station-0", "#station-1")
    assert "overlap" in tab.settled().inner_text("#broken") and tab.number("#travel") != laid_out
    assert page.locator("#station-0.broken, #station-1.broken").count() == 2
    page.click("#undo")
    tab.settled().locator(".handle.area").first.hover(position={"x": 5, "y": 5})
    page.mouse.down()
    page.mouse.move(1300, 170, steps=2)
    page.mouse.up()
    tab.settled().click("#fix-cell")
    fixed = tab.settled().inner_text("#inspector")
    page.click("#search")
    tab.searched()
    travel = tab.number("#travel")
    assert page.inner_text("#inspector") == fixed and not page.locator("#broken").count()

    page.click("#step-compare")
    tab.settled("compare").fill("#scenario-name", "<i>Mine</i>")
    page.click("#keep")
    assert "<i>Mine</i>" in tab.settled().inner_text("#figures thead")
    design = check_downloads(tab, page.click, cost, travel, cells=3, max_parts=12)

    script = tab.download("commands.sh", page.click)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        [shutil.which("sh"), "-e", script], cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True
    )
    assert done.returncode == 0, done.stderr
    evaluated = re.search(rb"Total cost +([\d,.]+)", done.stdout)[1]
    assert float(evaluated.replace(b",", b"")) == cost
    again = deap_cells.read_result(tmp_path / "solved.json").instance
    pinned = design.instance.parts[0].replace(cell=away, plans=design.plans[:1])
    assert again == design.instance.replace(parts=[pinned, *design.instance.parts[1:]])
    assert (tmp_path / "solved.dxf").exists() and not (tmp_path / "made").exists()


def test_by_keyboard_with_a_second_tab(open_tab, tmp_path, cli):
    page = (tab := open_tab()).page
    with page.expect_file_chooser() as chooser:
        tab.enter("#choose")
    chooser.value.set_files([tmp_path / "routing.csv", tmp_path / "assets.csv"])
    tab.tab_to("#role-0")
    tab.press("p")
    tab.enter("#next")
    tab.settled("cells")
    for name, text in (("#set_option-cells", "3"), ("#set_option-move_cost", "50"), ("#seconds", "0.5")):
        tab.enter(name, text)
    tab.searched()
    solved = tab.number("#cost")

    tab.tab_to(".chip")
    tab.press("ArrowRight")
    part = "#" + page.evaluate("document.activeElement.id")
    tab.press("Shift+ArrowRight", "Shift+ArrowRight", "p")
    assert tab.cell_of(f"{part}.pinned:focus") == 3 and tab.number("#cost") != solved
    tab.press("Enter", "2", "Escape")
    assert tab.cell_of(f"{part}:focus") == 2
    tab.press(*["Control+z"] * 4)
    assert (tab.cell_of(part), tab.number("#cost")) == (1, solved)
    tab.enter("button[data-action=send_out][data-values*=true]")
    cost = tab.number("#cost")
    assert cost > solved and page.inner_text(":focus") == "Bring in"

    tab.enter("#step-floor")
    tab.settled("floor")
    tab.enter("#seconds", "0.5")
    tab.searched()
    laid_out = tab.number("#travel")
    tab.tab_to(".handle.area")
    tab.press(*["ArrowRight"] * 2, "Shift+ArrowUp", "f")
    tab.tab_to(".handle.station:not(.fixed)")
    tab.press("ArrowRight")
    travel = tab.number("#travel")
    assert travel != laid_out and page.locator(".handle.area.fixed").count() == 1

    tab.enter("#step-compare")
    tab.settled("compare")
    check_downloads(tab, tab.enter, cost, travel, cells=3, move_cost=50)
    saved = [tab.download(name, tab.enter) for name in ("design.json", "settings.json")]
    priced = cli("evaluate", tmp_path / "routing.csv", saved[0], "--settings", saved[1], "--json")
    assert json.loads(priced.out)["total_cost"] == pytest.approx(cost, abs=0.005)

    other = open_tab()
    other.enter("#step-floor")
    other.settled("floor").reload()
    assert other.number("#travel") == travel
    tab.enter("#step-floor")
    other.press("Control+z")
    page.wait_for_selector("#redo[aria-disabled=false]")
    assert tab.number("#travel") == other.number("#travel") != travel
