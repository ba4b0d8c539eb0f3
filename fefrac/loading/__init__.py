"""Loads as users bring them: files, rainflow cycles, riser sections, waves and hull girders."""
