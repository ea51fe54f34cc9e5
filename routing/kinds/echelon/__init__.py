"""Two-echelon delivery in which trucks and vans meet at satellites."""
