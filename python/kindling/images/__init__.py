"""Pictures in the output of a cell: figures of matplotlib, and objects that draw themselves."""
