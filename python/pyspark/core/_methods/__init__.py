"""The methods of `RDD`, by job. Each class builds on the one before, as far as `core/rdd.py`."""
