"""Any limit state: how a user writes one, and how it is solved for one case or for many."""
