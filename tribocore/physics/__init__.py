"""Numba kernels, one law or solver a file. SI numbers only."""
