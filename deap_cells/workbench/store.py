"""The work file: an SQLite database of the dropped files, the steps that can be undone, and named scenarios.

SQLite makes each change whole or not at all, and lets a drag be saved without writing the files again.
"""

import hashlib
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import msgspec

from deap_cells.model.errors import InputError, located
from deap_cells.storage import documents
from deap_cells.storage.files import StrPath, check_path
from deap_cells.workbench.scenario import Scenario

VERSION = 1
MOST_STEPS = 200

_APPLICATION = int.from_bytes(b"cell")
_SCHEMA = f"""
    BEGIN;
    CREATE TABLE files (digest TEXT PRIMARY KEY, content BLOB NOT NULL);
    CREATE TABLE steps (number INTEGER PRIMARY KEY, scenario TEXT NOT NULL);
    CREATE TABLE kept (name TEXT PRIMARY KEY, scenario TEXT NOT NULL);
    CREATE TABLE state (step INTEGER NOT NULL, opened_with TEXT NOT NULL);
    INSERT INTO steps VALUES (0, '{{}}');
    INSERT INTO state VALUES (0, '');
    PRAGMA application_id = {_APPLICATION};
    PRAGMA user_version = {VERSION};
    COMMIT;
"""
_DROP_UNUSED_FILES = """
    DELETE FROM files WHERE NOT EXISTS (
        SELECT 1 FROM (SELECT scenario FROM steps UNION ALL SELECT scenario FROM kept)
        WHERE instr(scenario, digest)
    )
"""


class WorkFile:
    """It stays locked while it is open. Only one thread may use it at a time."""

    def __init__(self, path: StrPath) -> None:
        self.path = Path(check_path(path)).absolute()
        with located(f"{path}: not a usable work file, and left as it is"), _refusing_faults():
            self._database = sqlite3.connect(self.path, timeout=0, check_same_thread=False)
            try:
                self._open()
            except BaseException:
                self.close()
                raise

    def _open(self) -> None:
        self._database.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT")
        if not self._value("SELECT count(*) FROM sqlite_master"):
            self._database.executescript(_SCHEMA)
        if self._value("PRAGMA application_id") != _APPLICATION:
            raise InputError("it is another kind of file")
        documents.pop_version({"version": self._value("PRAGMA user_version")}, "work", VERSION)
        if self._value("PRAGMA quick_check") != "ok":
            raise InputError("it is damaged")
        self.scenario()
        self.kept()
        with self._database:
            self._database.execute(_DROP_UNUSED_FILES)

    def close(self) -> None:
        self._database.close()

    def _value(self, query: str, *values: object) -> Any:
        row = self._database.execute(query, values).fetchone()
        return row and row[0]

    @contextmanager
    def _changing(self) -> Iterator[sqlite3.Connection]:
        with located(f"{self.path}: cannot be saved"), _refusing_faults(), self._database:
            yield self._database

    def add_file(self, content: bytes) -> str:
        """Returns its digest."""
        digest = hashlib.sha256(content).hexdigest()
        with self._changing() as database:
            database.execute("INSERT OR IGNORE INTO files VALUES (?, ?)", (digest, content))
        return digest

    def content(self, digest: str) -> bytes:
        return self._value("SELECT content FROM files WHERE digest = ?", digest)

    def scenario(self, offset: int = 0) -> Scenario:
        """That of the present step, or of one that many after it."""
        text = self._value("SELECT scenario FROM steps, state WHERE number = step + ?", offset)
        return msgspec.json.decode(text or "", type=Scenario)

    def has_step(self, offset: int) -> bool:
        return bool(self._value("SELECT 1 FROM steps, state WHERE number = step + ?", offset))

    def go(self, offset: int) -> None:
        if self.has_step(offset):
            with self._changing() as database:
                database.execute("UPDATE state SET step = step + ?", (offset,))

    def push(self, scenario: Scenario, *, amend: bool = False, opened_with: str | None = None) -> None:
        """Make it the next step, or to `amend`, the present one. What could be redone is dropped."""
        with self._changing() as database:
            step = self._value("SELECT step FROM state") + (not amend)
            database.execute("DELETE FROM steps WHERE number >= ? OR number < ?", (step, step - MOST_STEPS))
            database.execute("INSERT INTO steps VALUES (?, ?)", (step, _text_of(scenario)))
            database.execute(
                "UPDATE state SET step = ?, opened_with = coalesce(?, opened_with)", (step, opened_with)
            )

    @property
    def opened_with(self) -> str:
        """What the last command that gave files or options gave."""
        return self._value("SELECT opened_with FROM state")

    def kept(self) -> dict[str, Scenario]:
        rows = self._database.execute("SELECT name, scenario FROM kept ORDER BY rowid")
        return {name: msgspec.json.decode(text, type=Scenario) for name, text in rows}

    def keep(self, name: str, scenario: Scenario) -> None:
        with self._changing() as database:
            database.execute("INSERT INTO kept VALUES (?, ?)", (name, _text_of(scenario)))

    def drop(self, name: str) -> None:
        with self._changing() as database:
            database.execute("DELETE FROM kept WHERE name = ?", (name,))


def _text_of(scenario: Scenario) -> str:
    return msgspec.json.encode(scenario).decode()


@contextmanager
def _refusing_faults() -> Iterator[None]:
    try:
        yield
    except msgspec.DecodeError:
        raise InputError("it is damaged") from None
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
            raise InputError("another workbench has it open; use that, or name another with --work") from None
        raise InputError(str(error)) from None
