"""A workbench in a process of its own, on loopback, and a client that does what the page does."""

import html
import json
import re
import time
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit

from tests.processes import running

EXAMPLES = Path(__file__).parents[2] / "instances" / "examples"


class Answer(NamedTuple):
    status: int
    headers: dict
    body: bytes

    @property
    def error(self):
        assert self.status == 400
        return json.loads(self.body)["error"]


class Client:
    def __init__(self, process):
        self.process, self.address = process, process.stdout.readline().strip()
        assert self.address, process.stderr.read()
        self.port, self.root = urlsplit(self.address).port, urlsplit(self.address).path

    def request(self, path, body=None, headers=(), root=None):
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=120)) as connection:
            method = "GET" if body is None else "POST"
            connection.request(method, (self.root if root is None else root) + path, body, dict(headers))
            response = connection.getresponse()
            return Answer(response.status, dict(response.getheaders()), response.read())

    def page(self, step="files"):
        return json.loads(self.request(f"page?step={step}").body)

    def text(self, step, name):
        """That of the element with that id, up to its first closing tag."""
        found = re.search(rf'id="{name}"[^>]*>(.*?)</', self.page(step)["html"], re.DOTALL)
        return found and html.unescape(re.sub("<.*?>", "", found[1])).strip()

    def act(self, action, **values):
        return self.request(f"act/{action}?has={self.page()['revision']}", json.dumps(values))

    def upload(self, name, content):
        return self.request(f"files?{urlencode({'name': name})}", content)

    def wait_until(self, condition):
        give_up = time.monotonic() + 180
        while not (found := condition()):
            assert time.monotonic() < give_up
            time.sleep(0.1)
        return found

    def wait_for_the_search(self):
        self.wait_until(lambda: not self.page()["progress"])


@contextmanager
def serving(folder, *arguments):
    with running("serve", "--no-browser", "--work", folder / "work.db", *arguments) as process:
        yield Client(process)
