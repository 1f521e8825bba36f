"""From a component to an FMU: description, archive, runtimes and build cache."""
