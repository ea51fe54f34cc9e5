"""Vessels that tow swap bodies, and hand them over to each other."""
