"""A bespoke factor for some members, from a database and the project's own tests."""
