"""The units, one an FMU."""
