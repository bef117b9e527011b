"""What every layer uses: parameters, seeds, checks, safe writes and the options for Numba."""
