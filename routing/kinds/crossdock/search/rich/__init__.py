"""The search for rich days: mixed vehicles, drivers' hours, named doors and appointments."""
