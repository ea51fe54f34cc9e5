"""What numba needs: compilation on first use, its cache, arrays passed as one pointer, and random numbers."""
