"""Friction over a log of speed, load and temperature."""
