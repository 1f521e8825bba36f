"""Engine cycles, and driving FMUs through them with fmpy."""
