"""Piston rings, from one land's film to the pack."""
