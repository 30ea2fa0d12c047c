"""The native engine: a child process, started by the first request and spoken to over pipes.

A message is a request's id, a length and that many bytes. An empty message cancels the request
with its id. The other end is `crates/cli/src/engine.rs`.
"""

import atexit
import os
import signal
import struct
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import BufferedReader
from typing import IO, cast

_HEADER = struct.Struct("<QQ")


class EngineProcess:
    """The engine of this Python process.

    One that dies is not started again: a new one would give old handles to new frames.
    """

    def __init__(self) -> None:
        self._child: _Child | None = None
        self._turn = threading.Lock()
        atexit.register(self._close)
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._disown)

    def exchange(self, request: str) -> str:
        """Send a request, and wait for its reply. Ctrl-C cancels it."""
        with self._turn:
            if self._child is None:
                with _interrupts_held():
                    self._child = _Child()
            # Like the JVM, write a lone surrogate as `?`.
            return self._child.exchange(request.encode(errors="replace")).decode()

    def _close(self) -> None:
        if self._child is not None:
            self._child.hang_up()
            self._child.process.wait()

    def _disown(self) -> None:
        """A forked Python must neither talk over its parent nor keep the engine alive."""
        self._turn = threading.Lock()
        if self._child is not None:
            self._child.hang_up()


class _Child:
    def __init__(self) -> None:
        program = os.environ.get("KINDLING_ENGINE")
        if not program:
            raise RuntimeError("This `pyspark` is Kindling's. Start it with `kindling run FILE`.")
        # In a session of its own, the terminal's Ctrl-C reaches Python alone.
        self.process = subprocess.Popen(
            [program, "engine"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _for_workers(),
            start_new_session=True,
        )
        self._requests = cast(IO[bytes], self.process.stdin)
        self._replies = cast(BufferedReader, self.process.stdout)
        self._asked = 0
        self._answered = 0

    def exchange(self, request: bytes) -> bytes:
        if self._requests.closed:
            raise RuntimeError("The engine belongs to the Python process that started it.")
        try:
            return self._ask(request)
        except (BrokenPipeError, EOFError):
            status = self.process.wait()
            cause = f"by signal {-status}" if status < 0 else f"with exit code {status}"
            raise RuntimeError(
                f"Kindling's engine has ended {cause}, and its DataFrames with it. "
                "It may have run out of memory."
            ) from None

    def hang_up(self) -> None:
        """Close the pipe of requests, at which the engine exits."""
        with suppress(BrokenPipeError):
            self._requests.close()

    def _ask(self, request: bytes) -> bytes:
        try:
            with _interrupts_held():
                self._asked += 1
                self._send(request)
            return self._await_reply()
        except KeyboardInterrupt:
            with _interrupts_held():
                self._send(b"")
            # Let a stopped write tidy up. A second Ctrl-C leaves the reply to be skipped later.
            self._await_reply()
            raise

    def _send(self, body: bytes) -> None:
        self._requests.write(_HEADER.pack(self._asked, len(body)) + body)
        self._requests.flush()

    def _await_reply(self) -> bytes:
        body = b""
        while self._answered < self._asked:
            # The long wait consumes nothing, so it is the safe place to be interrupted.
            self._replies.peek(1)
            with _interrupts_held():
                self._answered, length = _HEADER.unpack(self._read(_HEADER.size))
                body = self._read(length)
        return body

    def _read(self, length: int) -> bytes:
        data = self._replies.read(length)
        if len(data) < length:
            raise EOFError
        return data


def _for_workers() -> dict[str, str]:
    """The variables by which the engine's workers get this same Python, and our packages."""
    packages = os.path.dirname(os.path.dirname(__file__))
    others = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    search_path = dict.fromkeys(filter(None, [packages, *others]))
    return {"KINDLING_PYTHON": sys.executable, "PYTHONPATH": os.pathsep.join(search_path)}


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Put off Ctrl-C to the end of the block, so that it cannot cut a message in two."""
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    signal.signal(signal.SIGINT, lambda number, _: held.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if held:
            handler(signal.SIGINT, None)
