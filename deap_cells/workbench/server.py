"""The workbench over HTTP, on loopback."""

import os
import secrets
import socket
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import quote

import msgspec
import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Mount, Route

from deap_cells.io.options import HeldFile
from deap_cells.model.errors import InputError, located
from deap_cells.model.schema import build
from deap_cells.storage import documents
from deap_cells.storage.files import check_file_size
from deap_cells.workbench.bench import Workbench
from deap_cells.workbench.downloads import downloads
from deap_cells.workbench.edits import item_at
from deap_cells.workbench.edits.files import plain_name
from deap_cells.workbench.guard import LOOPBACK, Guard
from deap_cells.workbench.pages import PageStep, in_page_words, page_of

_MEDIA = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_HERE = Path(__file__).parent
_STATIC = {
    path.name: path
    for path in (*(_HERE / "static").iterdir(), _HERE.parent / "report" / "templates" / "report.css")
    if path.suffix in _MEDIA
}


class Tab(msgspec.Struct):
    """What a page shows. It is not drawn again if it `has` the present revision."""

    step: PageStep = "files"
    selected: int = -1
    has: int = -1


class _Endpoints:
    def __init__(self, bench: Workbench) -> None:
        # matplotlib's settings are global, so reports are written one at a time.
        self._bench, self._writing = bench, threading.Lock()

    def static(self, request: Request) -> Response:
        if not (path := _STATIC.get(request.path_params.get("name", "index.html"))):
            return Response(status_code=404)
        return Response(path.read_bytes(), media_type=_MEDIA[path.suffix])

    def page(self, request: Request, change: Callable[[Tab], None] | None = None) -> Response:
        bench, tab = self._bench, build(dict(request.query_params), Tab, strict=False)
        with bench.lock:
            if change:
                change(tab)
            html = (
                None if tab.has == bench.revision and not change else page_of(bench, tab.step, tab.selected)
            )
            progress = bench.search and in_page_words(bench.search.progress)
            return JSONResponse({"revision": bench.revision, "html": html, "progress": progress})

    async def act(self, request: Request) -> Response:
        name, body = request.path_params["name"], await _body_of(request)
        return await run_in_threadpool(
            self.page, request, lambda tab: self._bench.act(name, documents.parse(body), tab.has)
        )

    async def upload(self, request: Request) -> Response:
        with located(name := plain_name(request.query_params.get("name", ""))):
            file = HeldFile(name, await _body_of(request))
        return await run_in_threadpool(self.page, request, lambda _: self._bench.add_file(file))

    def dropped_file(self, request: Request) -> Response:
        with self._bench.lock:
            reading = self._bench.now.reading
            file = reading.file(item_at(reading.uses, request.path_params["number"]))
        return _attachment(file.name, file.content)

    def download(self, request: Request) -> Response:
        name = request.path_params["name"]
        with self._bench.lock:
            make = downloads(self._bench.now).get(name)
        if not make:
            raise InputError("there is no such file to download")
        with self._writing:
            return _attachment(name, make())


async def _body_of(request: Request) -> bytes:
    """Refused by its stated length if it has one, and otherwise as soon as too much has come."""
    check_file_size(int(request.headers.get("content-length", 0)))
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        check_file_size(len(body))
    return bytes(body)


def _attachment(name: str, content: bytes) -> Response:
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}
    return Response(content, media_type="application/octet-stream", headers=headers)


def _refusal(_: Request, error: Exception) -> Response:
    if isinstance(error, InputError | ClientDisconnect):
        return JSONResponse({"error": in_page_words(str(error))}, 400)
    return JSONResponse(
        {"error": in_page_words(f"deap_cells has failed, and the work is safe: {error!r}")}, 500
    )


def listening(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise InputError(
            f"cannot listen on port {port}: {os.strerror(error.errno or 0)}; try another --port"
        ) from None


def serve(bench: Workbench, listener: socket.socket, announce: Callable[[str], None]) -> None:
    """Until a signal ends it. `announce` is given the address."""
    port, secret, own = listener.getsockname()[1], secrets.token_urlsafe(24), _Endpoints(bench)
    routes = [
        Route("/", own.static),
        Route("/static/{name}", own.static),
        Route("/page", own.page),
        Route("/act/{name}", own.act, methods=["POST"]),
        Route("/files", own.upload, methods=["POST"]),
        Route("/files/{number:int}", own.dropped_file),
        Route("/download/{name}", own.download),
    ]
    handlers: dict[Any, Any] = dict.fromkeys((InputError, ClientDisconnect, Exception), _refusal)
    app = Starlette(routes=[Mount(f"/{secret}", routes=routes)], exception_handlers=handlers)
    config = uvicorn.Config(
        Guard(app, port, secret),
        log_level="error",
        lifespan="off",
        ws="none",
        proxy_headers=False,
        timeout_graceful_shutdown=2,
    )
    announce(f"http://{LOOPBACK}:{port}/{secret}/")
    uvicorn.Server(config).run([listener])
