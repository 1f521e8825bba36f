"""The model file. Quantities are converted to SI here, once."""
