"""Choose the routes. Internal; users import `cpsched`."""
