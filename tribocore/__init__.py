"""Engine friction physics as FMI co-simulation units."""

__version__ = "1.0.0"
