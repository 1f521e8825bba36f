"""Kernels of the circular elastohydrodynamic contact, in Hertz's scaling: r / a, p / p_H and h R / a^2."""
