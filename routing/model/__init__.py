"""What problems and plans of every kind are made of."""
