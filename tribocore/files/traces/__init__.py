"""From a table to cycles of cylinder pressure."""
