"""Reliability solvers that take all cases at once, as arrays over (variable, case)."""
