"""Carries one JSON request to the engine, and its JSON reply back.

In the browser the engine is wasm in the same worker. Natively it is a child process.
"""

import sys

if sys.platform == "emscripten":
    import _kindling_engine

    def exchange(request: str) -> str:
        """Send a request, and wait for its reply."""
        reply: str = _kindling_engine.handle(request)
        return reply

else:
    from kindling.engine_process import EngineProcess

    exchange = EngineProcess().exchange
