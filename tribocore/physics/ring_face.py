"""A ring's running face, and the grid across it."""

MAX_RINGS = 5
MAX_NODES = 129
MAX_FACE_POINTS = 129
