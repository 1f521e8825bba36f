"""The piston's skirt: lateral motion and tilt on two elastic, flooded panels."""
