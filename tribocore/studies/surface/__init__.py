"""Measured and synthetic surfaces."""
