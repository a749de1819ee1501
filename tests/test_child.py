"""The one way to start a process."""

import importlib
import os
import queue
import signal
from contextlib import closing

from deap_cells.storage.child import Child


def test_a_child_has_our_path_takes_closures_and_leaves_ctrl_c_to_us(tmp_path, monkeypatch):
    (tmp_path / "only_on_our_path.py").write_text("ANSWER = 42\n")
    monkeypatch.syspath_prepend(tmp_path)

    def work(say, name):
        signal.raise_signal(signal.SIGINT)
        os.write(1, b"A library may print.")
        say("halfway", None)
        return importlib.import_module(name).ANSWER

    inbox = queue.SimpleQueue()
    with closing(Child(lambda *said: inbox.put(said))) as child:
        child.call(work, "only_on_our_path")
        child.call(lambda say: 1 / 0)
        child.call(lambda say: os._exit(7))
        halfway, returned, raised, died = (inbox.get(timeout=60) for _ in range(4))
    assert (halfway, returned, died) == (("halfway", None), ("returned", 42), ("died", 7))
    assert (raised[0], type(raised[1])) == ("raised", ZeroDivisionError)
