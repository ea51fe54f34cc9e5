"""General routing: mixed fleets, shipments, alternative sites, crews and transfers. The workbench for rules."""
