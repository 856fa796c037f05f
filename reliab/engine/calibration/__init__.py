"""The factor at which a set of design cases comes closest to a target β."""
