"""The oil: viscosity, density, and a film's own heat."""
