"""The functions of the engine's registry. `python/tools/generate_functions.py` writes this file."""
