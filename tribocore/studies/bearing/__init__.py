"""One bearing at steady points, and its wear over a cycle."""
