"""Study files: what they may hold, and how they are laid over the defaults."""
