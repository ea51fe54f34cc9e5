"""Given fixed routes: do they fit in time? Internal; users import `cpsched`."""
