"""Logs of an engine's speed, load and temperature over time."""
