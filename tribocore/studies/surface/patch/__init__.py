"""From an areal map of a liner to its parameters, and to the flow, lift and contact resolved on it."""
