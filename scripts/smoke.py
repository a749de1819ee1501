"""Use each dependency once, through the installed command. Fails with the first thing that goes wrong."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.request import ProxyHandler, build_opener


def run(command: str, status: int = 0) -> str:
    done = subprocess.run(
        [sys.executable, "-m", "deap_cells", *command.split()], cwd=folder, capture_output=True, text=True
    )
    if done.returncode != status or "Traceback" in done.stderr:
        raise SystemExit(f"`deap-cells {command}` exited with {done.returncode}:\n{done.stderr}")
    return done.stdout + done.stderr * bool(status)


def expect(found: object, wanted: object) -> None:
    if found != wanted:
        raise SystemExit(f"expected {wanted!r}, but found {found!r}")


with tempfile.TemporaryDirectory() as folder:
    expect("Missing argument" in run("solve", status=2), True)
    run("solve --help")
    run("convert moon-yi-15 shop.xlsx")
    outputs = " ".join(f"--output design.{kind}" for kind in ("html", "xlsx", "png", "csv"))
    run(f"solve shop.xlsx --seed 1 --checkpoint run.json {outputs}")
    expect(json.loads(run("evaluate shop.xlsx design.xlsx --json"))["total_cost"], 13140)
    proof = json.loads(run("solve family-12 --algorithm exact --option warm_start=false --json"))
    expect((proof["status"], proof["total_cost"]), ("optimal", 131870))
    expect(json.loads(run("pareto family-12 --generations 5 --seed 1 --json"))["hypervolume"] > 0, True)
    expect(json.loads(run("group moon-yi-7 --cells 2 --generations 2 --json"))["cells"], 2)
    Path(folder, "trips.csv").write_text("From,To,Trips\nA,B,2\nB,C,3\n")
    placed = run("layout trips.csv --generations 1 --json --output floor.dxf --output floor.png")
    expect(json.loads(placed)["travel"], 15)
    Path(folder, "gbk.csv").write_text("零件,设备\n传动轴,车床\n传动轴,铣床\n齿轮,磨床\n", encoding="gbk")
    expect(json.loads(run("group gbk.csv --generations 1 --json"))["assignments"][0]["part"], "传动轴")
    options = "--algorithms paper,random --seeds 2 --generations 1 --workers 2 --output study.svg"
    study = json.loads(run(f"compare family-120 {options} --json"))
    expect([one["error"] for one in study["runs"]], [None] * 4)
    Path(folder, "bad.json").write_text('{"version": 1, "cels": 2}')
    expect("did you mean 'cells'" in run("check bad.json", status=2), True)
    serve = [sys.executable, "-m", "deap_cells", "serve", "--no-browser"]
    with subprocess.Popen(serve, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            address, opener = server.stdout.readline().strip(), build_opener(ProxyHandler({}))
            expect(b"25 parts" in opener.open(f"{address}act/open_example?has=0", b"{}").read(), True)
            expect(opener.open(f"{address}static/main.js").status, 200)
        finally:
            server.terminate()
print("The smoke test passed.")
