"""How hot loops are compiled: by numba, once, with the machine code kept between runs."""

from numba import njit

compiled = njit(cache=True, fastmath=True, nogil=True, error_model="numpy")
