"""One bearing at steady points."""
