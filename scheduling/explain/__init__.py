"""Why a schedule cannot work, and what would make it work."""
