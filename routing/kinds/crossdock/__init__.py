"""Vehicle routing through a cross-dock with a limited number of doors."""
