"""The search for swap-body plans."""
