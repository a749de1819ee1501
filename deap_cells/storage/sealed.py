"""JSON that a long run saves as it goes: a kind, a version, a checksum and a body."""

import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import msgspec

from deap_cells.model.errors import InputError, located
from deap_cells.storage import documents, files
from deap_cells.storage.files import StrPath

Body = TypeVar("Body")

CHECKSUM_FAULT = "it is damaged: its checksum does not match"


class _Envelope(msgspec.Struct, frozen=True):
    """The checksum covers the body's bytes as they stand, which keeps a large file quick to save."""

    kind: Any = None
    version: Any = None
    sha256: Any = None
    body: msgspec.Raw = msgspec.Raw(b"null")


def save_sealed(path: StrPath, kind: str, version: int, body: msgspec.Struct) -> None:
    """Refuse to save what `load_sealed` would not open."""
    with located(f"{path}: the {kind} cannot be saved"):
        try:
            encoded = msgspec.json.encode(body)
            msgspec.json.decode(encoded, type=type(body))
        except (TypeError, ValueError, msgspec.MsgspecError) as error:
            raise InputError(str(error)) from None
        checksum = hashlib.sha256(encoded).hexdigest()
        content = msgspec.json.encode(
            _Envelope(f"deap_cells {kind}", version, checksum, msgspec.Raw(encoded))
        )
        files.check_file_size(len(content))
    files.write_bytes(path, content)


def load_sealed(
    path: StrPath, kind: str, version: int, body: type[Body], older: Callable[[bytes], Body] | None = None
) -> Body | None:
    """None if there is no file yet. `older` opens the content of a file of any earlier version."""
    if not os.path.lexists(path):
        return None
    with located(f"{path}: not a usable {kind}, and left as it is"), _refusing_damage():
        envelope = msgspec.json.decode(content := files.read_bytes(path), type=_Envelope)
        if envelope.kind != f"deap_cells {kind}":
            raise InputError("it is another kind of file")
        if documents.pop_version({"version": envelope.version}, kind, version) < version and older:
            return older(content)
        if envelope.sha256 != hashlib.sha256(envelope.body).hexdigest():
            raise InputError(CHECKSUM_FAULT)
        return msgspec.json.decode(envelope.body, type=body)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError):
        raise InputError("it is damaged, or another kind of file") from None
