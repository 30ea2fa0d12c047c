"""The files that RDDs are read from and saved to."""
