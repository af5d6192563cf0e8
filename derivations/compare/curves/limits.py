"""How large a curve or matrix file may be."""

FILE_BYTES = 50_000_000
UNPACKED_BYTES = 200_000_000
POINTS = 200_000
CELLS = 2_000_000
CURVES = 10_000
