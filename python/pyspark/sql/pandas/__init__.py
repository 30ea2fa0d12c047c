"""Functions that take and give whole columns or tables, in pandas or in Arrow."""
