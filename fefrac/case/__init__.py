"""Validated input: the case file's tables, in mm, N, MPa and degrees."""
