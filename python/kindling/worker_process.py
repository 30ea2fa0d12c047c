"""A native worker: answers the engine over its standard input and output, until they close.

The other end is `crates/host/src/worker_process.rs`.
"""

import os
import struct
import sys
from contextlib import suppress

from pyspark._worker.answering import answer

_NUMBER = struct.Struct("<q")


def serve() -> None:
    """Take over the pipes, so that a function that prints or reads cannot garble them."""
    with open(os.dup(0), "rb") as messages, open(os.dup(1), "wb") as answers:
        os.dup2(2, 1)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

        def receive() -> bytes:
            head = messages.read(_NUMBER.size)
            if len(head) < _NUMBER.size:
                raise SystemExit
            return messages.read(*_NUMBER.unpack(head))

        def send(number: int, body: bytes = b"") -> None:
            answers.write(_NUMBER.pack(number))
            answers.write(body)
            answers.flush()

        def pull(number: int) -> bytes:
            send(-1 - number)
            return receive()

        try:
            while True:
                reply = answer(0, receive(), pull)
                with suppress(OSError, ValueError):
                    sys.stderr.flush()
                send(len(reply), reply)
        except BrokenPipeError:
            # The engine has gone, and closing the pipe would only fail again.
            os._exit(0)
