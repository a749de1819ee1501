"""How soon the workbench shows a drag, in Chromium. Rewrites its table. Takes 5 minutes.

It needs the extra `test`. The time runs from the drop to the first frame after the new figure is in the page.
"""

import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from statistics import median
from urllib.request import ProxyHandler, build_opener

from doc_tables import DOCS, markdown_table, replace_block
from playwright.sync_api import Page, sync_playwright

SHOPS = ("mixed-250", "tight-250", "mixed-250 --move-cost 5", "moves-500", "family-1000", "tight-1000")
DRAGS = 20
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
# The page is busy from a request until its answer is in the document. The next frame ends the time.
STOPWATCH = """() => {
    window.timed = new Promise((resolve) => {
        let dropped = 0;
        const note = (event) => (dropped ||= event.timeStamp);
        for (const name of ["drop", "pointerup"]) addEventListener(name, note, true);
        new MutationObserver((_, observer) => {
            if (!dropped || document.body.ariaBusy === "true") return;
            observer.disconnect();
            requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - dropped)));
        }).observe(document.body, { attributeFilter: ["aria-busy"] });
    });
}"""


@contextmanager
def opened(shop: str) -> Iterator[Page]:
    command = [sys.executable, "-m", "deap_cells", "serve", *shop.split(), "--no-browser"]
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server,
        sync_playwright() as driver,
    ):
        try:
            browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.set_default_timeout(60_000)
            page.goto(server.stdout.readline().strip())
            yield page
        finally:
            server.terminate()


def search(page: Page, step: str) -> list[float]:
    """Returns the milliseconds that the server took to draw the whole step, again and again meanwhile."""
    page.click(f"#step-{step}")
    page.fill(f"#{step} #seconds", "10")
    page.click("#search")
    page.wait_for_selector("#stop")
    address, waits = f"{page.url.partition('#')[0]}page?step={step}", []
    while page.locator("#stop").count():
        began = time.perf_counter()
        build_opener(ProxyHandler({})).open(address).read()
        waits.append(1000 * (time.perf_counter() - began))
        time.sleep(0.5)
    return waits


def drag_part(page: Page, draw: random.Random) -> None:
    part = page.locator(f"#part-{draw.randrange(page.locator('[data-part]').count())}")
    own = part.evaluate("it => it.closest('section').dataset.cell")
    part.hover()
    page.mouse.down()
    page.mouse.move(100, 600, steps=3)
    targets = page.locator(f"#targets [data-cell]:not([data-cell='{own}'])")
    target = targets.nth(draw.randrange(targets.count()))
    target.hover()
    target.hover()  # The first only enters it, and a drop needs a move within.
    page.mouse.up()


def drag_machine(page: Page, draw: random.Random) -> None:
    machines = page.locator(".handle.station")
    machines.nth(draw.randrange(machines.count())).hover(force=True)
    page.mouse.down()
    page.mouse.move(draw.uniform(700, 900), draw.uniform(300, 500), steps=3)
    page.mouse.up()


def timed(page: Page, drag: Callable[[Page, random.Random], None]) -> list[float]:
    draw, times = random.Random(1), []
    for _ in range(DRAGS):
        before = page.inner_html("main")
        page.evaluate(STOPWATCH)
        drag(page, draw)
        times.append(page.evaluate("window.timed"))
        if page.inner_text("#error") or page.inner_html("main") == before:
            raise SystemExit(f"a drag did nothing: {page.inner_text('#error')}")
        page.click("#undo")
        page.wait_for_selector("body[aria-busy=false]")
    return times


def row(shop: str) -> list[str]:
    with opened(shop) as page:
        waits, parts = search(page, "cells"), timed(page, drag_part)
        waits += search(page, "floor")
        machines, count = timed(page, drag_machine), page.locator(".handle.station").count()
    figures = (f"{median(it):.0f} / {max(it):.0f}" for it in (parts, machines, waits))
    return [f"`{shop}`", f"{count:,}", *figures]


if __name__ == "__main__":
    header = ["Shop", "Machines", "Drag a part", "Drag a machine", "Answer during a search"]
    print(table := markdown_table(header, map(row, sys.argv[1:] or SHOPS)))
    if not sys.argv[1:]:
        replace_block(DOCS / "workbench.md", "drags", table)
