"""Sets models beside tests and beside each other, as the papers do."""
