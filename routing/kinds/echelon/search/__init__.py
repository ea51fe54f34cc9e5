"""The search for synchronized two-echelon plans."""
