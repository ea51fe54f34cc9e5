"""General routing: mixed fleets, shipments, alternative sites, crews and transfers."""
