"""Solving one year: its unknowns, its targets and the root finder."""
