"""Where PySpark defines the classes that a session without Spark Connect uses."""
