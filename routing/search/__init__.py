"""The search that all kinds share."""
