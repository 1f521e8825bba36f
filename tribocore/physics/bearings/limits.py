"""The capacities of a bearing's records, which the model file respects too."""

MAX_PADS = MAX_AXIAL_GROOVES = 4
MAX_PATCHES = MAX_PADS + MAX_AXIAL_GROOVES + 2  # with a hole and a circumferential groove
MAX_BEARING_NODES = 240
MAX_COLUMNS = MAX_BEARING_NODES + 2 * MAX_PATCHES + 4  # each edge of a patch may add one
