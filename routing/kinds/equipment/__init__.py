"""Tools that are lent out for some days, and carried from one customer to the next."""
