"""Runs the learner's Python, and carries its requests to the engine."""
