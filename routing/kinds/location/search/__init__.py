"""The search for two-echelon location plans."""
