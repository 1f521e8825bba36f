"""The capacity of a skirt's records, apart from its kernels so that the schema need not follow those."""

MAX_ROWS = 33
