"""The worker's side of a task: where the learner's functions run.

Natively a worker is a process of its own. In the browser it shares the driver's interpreter, and
only the copying of each function keeps the two apart. The engine's side is `exec/src/python`.
"""
