"""A model against a measured engine, and fitted to it."""
