"""How sure a result is, given the values that were assumed."""
