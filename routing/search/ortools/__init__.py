"""The OR-Tools routing layer."""
