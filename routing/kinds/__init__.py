"""One folder for each kind of problem. `table.py` lists them."""
