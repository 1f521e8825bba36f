"""The ring face of least loss."""
