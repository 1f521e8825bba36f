"""The circular elastohydrodynamic contact: rolling, in pure squeeze, and worked back from a measured film."""
