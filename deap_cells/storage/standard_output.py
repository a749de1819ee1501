"""Print whatever the terminal's encoding is, and fail in a short error."""

import os
import sys
from contextlib import suppress
from typing import TextIO

from deap_cells.model.errors import InputError


def print_text(text: str) -> None:
    """A reader that has had enough, such as `head`, is no error."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except OSError as error:
        discard(sys.stdout)
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"standard output cannot be written: {error.strerror}") from None


def discard(stream: TextIO) -> None:
    """Send all further output nowhere, so that not even Python's last flush can fail."""
    with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
