"""Rough surfaces: their heights, their contact, and what they do to a film."""
