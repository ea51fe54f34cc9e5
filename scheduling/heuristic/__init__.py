"""The list schedule: a serial schedule generation scheme, compiled for the search and plain for `check`."""
