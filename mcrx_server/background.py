"""Heavy work, admitted in bounded amounts and kept out of the way of the sliders.

Each server process has one background process of low priority. There, long work cannot hold the
interpreter's lock against quick requests, and it can be ended if it overruns.
"""

import importlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

R = TypeVar("R")

#: Requests that one server process takes at once: one runs and the others wait.
ADMITTED = 3
#: Seconds after which a piece of work is ended.
TIME_LIMIT = 45.0
_NICENESS = 15


class BusyError(Exception):
    """As much heavy work is under way as is admitted. Ask again shortly."""


class OverrunError(Exception):
    """The work passed the time limit or ran out of memory, and was ended."""


class BackgroundProcess:
    """Runs one function at a time in a process of its own, which imports `module` first."""

    def __init__(
        self, module: str, admitted: int = ADMITTED, time_limit: float = TIME_LIMIT
    ) -> None:
        self._module = module
        self._places = threading.BoundedSemaphore(admitted)
        self._turn = threading.Lock()
        self._time_limit = time_limit
        self._child: tuple[BaseProcess, Connection] | None = None

    def run(self, function: Callable[[Any], R], argument: object) -> R:
        """`function(argument)`. Both must pickle, and the function must not raise."""
        if not self._places.acquire(blocking=False):
            raise BusyError
        try:
            if not self._turn.acquire(timeout=self._time_limit / 3):
                raise BusyError
            try:
                result: R = self._exchange(function, argument)
                return result
            finally:
                self._turn.release()
        finally:
            self._places.release()

    def start(self) -> Connection:
        """Have the process running, and return the pipe to it."""
        if self._child is None or not self._child[0].is_alive():
            self.stop()
            # Spawned, because forking a process that has threads can deadlock.
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=_work, args=(theirs, self._module), daemon=True)
            process.start()
            theirs.close()
            self._child = process, ours
        return self._child[1]

    def stop(self) -> None:
        """End the process. The next piece of work starts another."""
        if self._child:
            process, pipe = self._child
            self._child = None
            process.kill()
            process.join()
            pipe.close()

    def _exchange(self, function: Callable[[Any], object], argument: object) -> Any:
        pipe = self.start()
        try:
            pipe.send((function, argument))
            if pipe.poll(self._time_limit):
                return pipe.recv()
        except (EOFError, OSError):
            pass
        self.stop()
        raise OverrunError


def _work(pipe: Connection, module: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, which ends this
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    importlib.import_module(module)
    threadpool_limits(1)
    try:
        while True:
            function, argument = pipe.recv()
            pipe.send(function(argument))
    except (EOFError, OSError):
        return


#: This server process's background process.
background_process = BackgroundProcess("mcrx_server.application")
