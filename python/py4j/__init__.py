"""Kindling has no JVM. This package exists so that `except Py4JJavaError` works as on Spark."""
