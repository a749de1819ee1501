"""Hold signals back during compilation. LLVM's callbacks would swallow what a handler raises."""

import signal
import threading
from collections.abc import Callable
from typing import Any

_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
_handlers: dict[int, Any] = {}
_held: list[tuple[int, Any]] = []


def with_signals_held(compile: Callable[..., Any], *arguments: Any) -> Any:
    """Compilations nest, and each one's end is a safe place to handle a signal, so that none waits long."""
    if threading.current_thread() is not threading.main_thread():  # No other runs a handler.
        return compile(*arguments)
    own = {number: it for number in _SIGNALS if callable(it := signal.getsignal(number)) and it is not _hold}
    _handlers.update(own)
    try:
        for number in own:
            signal.signal(number, _hold)
        return compile(*arguments)
    finally:
        for number, handler in own.items():
            signal.signal(number, handler)
        while _held:
            number, frame = _held.pop()
            _handlers[number](number, frame)


def _hold(number: int, frame: Any) -> None:
    _held.append((number, frame))
