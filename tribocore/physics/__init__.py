"""Numba kernels: all of the physics, in SI numbers and records.

The sources that the laws name stand in full in docs/references.md. The suite runs each law's example.
"""
