"""Design studies built on the kernels and the harness."""
