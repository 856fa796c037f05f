"""Fits of the public databases, which ship with reliab so that a run needs no download.

A file holds parameters, ranges and counts, and no test's values. `python -m
reliab_studies.save_fits` makes it.
"""
