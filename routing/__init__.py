"""Choose the routes. Internal; users import `cpsched`."""

# A plan is validated against the kinds that the table has registered, whichever module is imported first.
import routing.kinds.table  # noqa: F401
