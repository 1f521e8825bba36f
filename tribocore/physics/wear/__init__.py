"""Wear of the liner and the rings' faces."""
