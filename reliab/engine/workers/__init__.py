"""Spreads blocks of work over processes or a cluster, and keeps those that are finished."""
