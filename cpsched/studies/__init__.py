"""Many searches at once: in this process, on local processes, or on a Dask cluster."""
