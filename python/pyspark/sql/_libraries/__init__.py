"""Columns to and from pandas, NumPy and PyArrow. None is imported until a program uses it.

The driver's conversions and those of the workers are the same, by way of `table.Table`.
"""
