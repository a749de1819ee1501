"""Each guard, against a server that is started here."""

import json
import os
import signal
import sys
from pathlib import Path

import pytest

from deap_cells.storage.files import MAX_FILE_BYTES
from tests.workbench.serving import EXAMPLES, serving

ROUTES = [
    *(("", None), ("page", None), ("static/main.js", None), ("files/0", None)),
    *(
        ("download/settings.json", None),
        ("act/start_again?has=1", "{}"),
        ("files?name=a.csv", "Part,Machine"),
    ),
]


@pytest.fixture(scope="module")
def started(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("guards")) as client:
        yield client


@pytest.fixture
def server(started):
    """With the example open."""
    assert started.act("open_example").status == 200
    return started


@pytest.fixture
def untouched(server):
    """Nothing that the test does may change the work."""
    before = server.page()
    yield server
    assert server.page() == before


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the kernel's table of sockets")
def test_it_listens_on_loopback_alone_and_has_no_option_to_do_otherwise(server, cli):
    tables = (path.read_text().splitlines()[1:] for path in Path("/proc/net").glob("tcp*"))
    listening = [row.split()[1] for table in tables for row in table if row.split()[3] == "0A"]
    assert [it for it in listening if it.endswith(f":{server.port:04X}")] == [f"0100007F:{server.port:04X}"]
    assert "No such option" in cli("serve", "--host", "127.0.0.1").err


def test_every_request_needs_the_secret(untouched):
    secret = untouched.root.strip("/")
    assert len(secret) >= 32
    for root in ("/", f"/{secret[:-1]}/", f"/{secret}x/", "/%C3%A9/", f"/x/{secret}/"):
        for path, body in ROUTES:
            answer = untouched.request(path, body, root=root)
            assert answer.status == 403 and secret.encode() not in answer.body


@pytest.mark.parametrize(
    ("header", "value"),
    [
        *(("Host", it) for it in ("plant.invalid:{}", "127.0.0.1", "127.0.0.1:{}.plant.invalid", "")),
        *(
            ("Origin", it)
            for it in ("http://plant.invalid", "null", "http://127.0.0.1:1", "https://127.0.0.1:{}")
        ),
    ],
)
def test_a_foreign_host_or_origin_is_refused(untouched, header, value):
    for path, body in ROUTES:
        assert untouched.request(path, body, {header: value.format(untouched.port)}).status == 403


def test_its_own_host_and_origin_are_answered_under_a_strict_policy(server):
    own = f"localhost:{server.port}"
    for path in ("", "page", "files/0", "download/settings.json"):
        answer = server.request(path, headers={"Host": own, "Origin": f"http://{own}"})
        policy = answer.headers["content-security-policy"]
        assert answer.status == 200 and answer.headers["x-content-type-options"] == "nosniff"
        assert "default-src 'none'; script-src 'self'" in policy and "frame-ancestors 'none'" in policy
        assert "unsafe" not in policy
    assert server.request("files/0").headers["content-disposition"].startswith("attachment")


def test_no_address_reaches_a_file(untouched):
    for path in ("static/../server.py", "static/..%2Fserver.py", "download/..%2Fwork.db", "download/work.db"):
        assert untouched.request(path).status in (400, 404)
    assert "no such item" in untouched.request("files/7").error


def test_the_name_of_an_upload_is_no_path(server, tmp_path):
    for name in (tmp_path / "made.csv", os.path.relpath(tmp_path / "made.csv"), r"C:\plant\made.csv"):
        assert server.upload(str(name), b"Part,Machine\nA,Saw\n").status == 200
        assert server.text("files", "totals").startswith("made: 1 part")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("field", ["machines", "demand", "today", "join"])
def test_a_path_in_uploaded_settings_means_only_a_dropped_file(server, field, tmp_path):
    (path := tmp_path / "private.csv").write_text("Machine,Price\nHidden saw,5\n")
    server.upload("routing.csv", b"Part,Machine\nA,Saw\n")
    server.upload("s.json", json.dumps({"version": 1, field: [str(path)] if field == "join" else str(path)}))
    page = server.page()["html"]
    assert "drop it here too" in page and "Hidden" not in page and str(tmp_path) not in page
    assert "drop it here too" in server.request("files/1").error


def test_no_path_module_or_objective_is_taken(untouched):
    for name in ("objective", "algorithm", "checkpoint", "start", "output", "settings"):
        assert (
            "unknown field"
            in untouched.upload("s.json", json.dumps({"version": 1, name: "this:s"})).error.lower()
        )
        assert "unknown field" in untouched.act("solve", **{name: "this:s"}).error.lower()
    for name in ("machines", "today", "objective", "__class__"):
        for action in ("set_option", "set_floor_option"):
            assert "Unknown setting" in untouched.act(action, name=name, value="this:s").error
    for action in ("close", "change", "__init__"):
        assert "Unknown action" in untouched.act(action).error
    # Python would import the module `encodings.idna` for it.
    assert "--encoding" in untouched.act("set_option", name="encoding", value="idna").error
    assert "--encoding" in untouched.upload("s.json", '{"version": 1, "encoding": "idna"}').error


def test_the_objective_in_an_uploaded_result_is_not_imported(tmp_path, monkeypatch):
    (tmp_path / "marker.py").write_text(
        f"open({str(tmp_path / 'imported')!r}, 'w')\ndef aim(design): return 0\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    result = json.loads((Path(__file__).parents[1] / "saved" / "result-1.json").read_text())
    with serving(tmp_path) as server:
        server.upload(
            "result.json", json.dumps(result | {"objective": "marker:aim", "algorithm": "marker:aim"})
        )
        assert server.text("cells", "cost") == "451.50"
        server.act("solve", seconds=0.1)
        server.wait_for_the_search()
        assert b"marker" not in server.request("download/commands.sh").body
    assert not (tmp_path / "imported").exists()


def test_uploads_have_the_readers_limits(untouched):
    stated = untouched.request("files?name=big.csv", b"", {"Content-Length": str(MAX_FILE_BYTES + 1)})
    unstated = untouched.upload("big.csv", iter([bytes(MAX_FILE_BYTES // 4)] * 4 + [b"x"]))
    assert stated.error == unstated.error == "big.csv: the file is larger than the limit of 100 MB"
    assert "500,000 rows" in untouched.upload("long.csv", b"a\n" * 500_002).error
    assert "nested deeper" in untouched.upload("deep.json", b'{"a":' + b"[" * 99).error


@pytest.mark.parametrize(
    "content",
    [b"", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", b"PK\x03\x04 cut", b"{", b"<html>", b"Dear Sir", b'{"parts": 5}'],
)
def test_a_bad_file_gives_a_message(untouched, content):
    assert untouched.upload("routing.csv", content).error.startswith("routing.csv: ")


def test_a_bad_value_or_a_stale_tab_gives_a_message(untouched):
    for name, value in (("cells", "many"), ("cells", "0"), ("move_cost", "nan"), ("shared", "Anvil")):
        assert untouched.act("set_option", name=name, value=value).error
    assert "60x40" in untouched.act("set_floor_option", name="floor", value="large").error
    assert "above 0" in untouched.act("solve", seconds=-1).error
    assert "no design yet" in untouched.act("move_part", part=0, value=1).error
    assert "changed meanwhile" in untouched.request("act/start_again?has=0", "{}").error


def test_a_failed_solve_gives_a_message(server):
    server.act("set_option", name="max_parts", value="2")
    before = server.text("files", "totals"), server.request("download/settings.json").body
    server.act("solve")
    server.wait_for_the_search()
    assert server.text("cells", "notice").startswith("No feasible design exists. ")
    assert (server.text("files", "totals"), server.request("download/settings.json").body) == before
    assert server.text("cells", "empty") == "There is no design yet."


def test_a_work_file_and_a_port_serve_one_workbench(server, cli, tmp_path):
    work = server.process.args[server.process.args.index("--work") + 1]
    assert "another workbench has it open" in cli("serve", "--work", work).err
    assert "try another --port" in cli("serve", "--port", server.port, "--work", tmp_path / "new.db").err
    assert "no such file" in cli("serve", tmp_path / "none.csv", "--work", tmp_path / "new.db").err
    assert not list(tmp_path.iterdir())


def test_without_the_extra_it_says_what_to_install(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    status, _, err = cli("serve", EXAMPLES / "routing.csv")
    assert status == 2 and 'pip install ".[serve]"' in err


def cost_of(server):
    return float((server.text("cells", "cost") or "0").replace(",", ""))


def children_of(process):
    files = Path(f"/proc/{process.pid}/task").glob("*/children")
    return [int(pid) for path in files for pid in path.read_text().split()]


def has_ended(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except OSError:
        return True


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the kernel's table of processes")
def test_a_kill_in_the_middle_of_a_solve_loses_nothing(tmp_path):
    with serving(tmp_path, "mixed-250") as server:
        server.act("solve", seconds=3600)
        seen = server.wait_until(lambda: cost_of(server))
        assert server.act("keep", name="Early").status == server.request("download/design.csv").status == 200
        assert "stop it first" in server.act("move_part", part=0, value=1).error
        assert server.page()["progress"].startswith("Searching")
        (search,) = children_of(server.process)
        server.process.kill()
        server.wait_until(lambda: has_ended(search))
    first_address = server.address
    with serving(tmp_path, "mixed-250") as server:
        assert server.root not in first_address and not server.page()["progress"]
        assert 0 < (saved := cost_of(server)) <= seen and "Early" in server.page("compare")["html"]

        server.act("solve", seconds=3600)
        os.kill(*children_of(server.process), signal.SIGKILL)
        server.wait_for_the_search()
        assert "The search died" in server.text("cells", "notice") and cost_of(server) == saved

        server.act("solve", seconds=3600)
        server.wait_until(lambda: "Cost" in server.page()["progress"])
        server.act("stop")
        server.wait_for_the_search()
        result = json.loads(server.request("download/design.json").body)
        assert result["stop_reason"] == "interrupted" and result["total_cost"] == cost_of(server) <= saved

        for _ in range(2):  # Each search is one step.
            server.act("go", steps=-1)
        assert server.text("cells", "empty") == "There is no design yet."
        server.process.send_signal(signal.SIGINT)
        assert "Traceback" not in server.process.communicate(timeout=60)[1]
