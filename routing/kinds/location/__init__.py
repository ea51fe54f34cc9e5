"""Two-echelon location routing."""
