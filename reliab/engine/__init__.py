"""Reliability of any limit state: solvers, problems, calibration and workers. No FRP here."""
