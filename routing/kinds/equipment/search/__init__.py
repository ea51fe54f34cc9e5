"""The search for equipment plans."""
