"""What a user does: run a study, assess models, justify a factor, or start with example files."""
