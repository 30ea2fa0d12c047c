"""One module for each kind of task. The engine names it, and its `run(task)` gives the batches."""
