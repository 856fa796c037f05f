"""A study, from its tests to β tables and factors; and stored runs, repeated or compared."""
