"""Running-in over hours."""
