"""Bytes to tables, and files that are written whole."""
