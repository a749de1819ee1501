"""The page as headless Chromium shows it."""

import dataclasses

import pytest

from deap_cells import write_report
from deap_cells.io.formats import read
from deap_cells.solving.solve import solve
from tests.report import samples


@pytest.fixture
def opened(browser, tmp_path):
    """Open a report. Any console message, error or request but the page's own fails the test."""
    path, events = tmp_path / "report.html", []
    context = browser.new_context(offline=True)
    page = context.new_page()
    page.on("console", lambda message: events.append(message.text))
    page.on("pageerror", lambda error: events.append(error.message))
    page.on("request", lambda request: events.append(request.url))

    def call(outcome):
        write_report(outcome, path)
        page.goto(path.as_uri())
        return page

    yield call
    context.close()
    assert events == [path.as_uri()]


def rows(page, selector):
    return [" ".join(row.split()) for row in page.locator(f"{selector} tbody tr").all_inner_texts()]


def test_the_page_opens_with_the_decision(opened):
    page = opened(samples.paper_result())
    assert page.inner_text(".lead") == "Make 15 parts in 3 independent cells, with 11 duplicate machines."
    figures = [
        page.inner_text(f"#{name}")
        for name in ("total-cost", "processing-cost", "machine-cost", "lower-bound")
    ]
    assert figures == ["13,780", "11,680", "2,100", "12,440"]
    assert "not proved optimal" in page.inner_text("#decision")
    assert "9 3 100 300" in rows(page, ".purchases")
    assert page.locator("#matrix svg").count() == 2
    assert rows(page, ".extras")[0] == "5 1 copy in cell 1, for independence; it saves 80 moves 8.0% 2 100"
    assert "5 56% 1,120" in rows(page, "#cell-2 .machines")
    assert "5 → 7 240" in rows(page, "#cell-2 .flows")
    assert "4 3 5 → 9 → 10 80" in rows(page, "#cell-2 .parts")


def test_alternatives(opened):
    page = opened(samples.result_with_alternative())
    assert "2 2 (1), 4 (3), 6 (2) 1, 2, 5, 6, 9, 10" in rows(page, "#alternatives")


def test_a_sweep(opened):
    page = opened(samples.saw_sweep())
    assert "1 cell 4 infeasible" in rows(page, ".counts")
    assert "4 cells optimal 4 4 1 100% 0 4,160 +2,000" in rows(page, ".counts")
    assert "One pooled shop" in page.text_content(".chart svg")


def test_no_name_becomes_markup_or_runs(opened):
    page = opened(samples.awkward_result())
    assert page.evaluate("window.ran") is None
    assert page.locator("script, img, [onerror]").count() == 0
    assert samples.SCRIPT in page.title()
    for section in ("#decision", "#matrix", "#duplicates", "#cells"):
        text = page.text_content(section)
        assert all(name in text for name in (samples.SCRIPT, "$x$", "{{ 7*7 }}", "선반", "Fräse é"))


def test_work_outside_the_cells(opened):
    page = opened(samples.awkward_result_with_moves())
    assert page.locator("script, img, [onerror]").count() == 0
    assert samples.SCRIPT in page.text_content("#outside")
    assert "There are 120." in page.inner_text("#outside .intro")


def test_the_diagram_of_trips(opened):
    page = opened(solve(read("moves-12"), generations=1, seed=1))
    assert page.locator("#outside circle").count() > 2


def test_an_infeasible_design_is_marked(opened):
    page = opened(dataclasses.replace(samples.overloaded_result(), causes=(samples.SCRIPT,)))
    assert rows(page, "#no-design")[:2] == [samples.SCRIPT, "Cell 1 holds 15 parts, above its limit of 5"]
    assert page.inner_text("#cells h2").startswith("INFEASIBLE")
    assert page.locator("#decision").count() == 0


@pytest.mark.parametrize(
    "make",
    [samples.paper_result, samples.awkward_result, samples.awkward_result_with_moves, samples.saw_sweep],
)
def test_nothing_overflows_a_phone(opened, make):
    page = opened(make())
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_thousand_parts_fold_away_on_screen_and_unfold_in_print(opened):
    page = opened(samples.large_result(1000, 30))
    assert page.locator(".parts tbody tr").count() == 1000
    assert page.evaluate("document.documentElement.scrollHeight") < 5000
    last_part = page.locator("#cell-30 .parts tr").last
    assert not last_part.is_visible()
    page.emulate_media(media="print")
    assert last_part.evaluate("row => row.checkVisibility()")
