"""An engine's signals, found by their headings: logs over time, and a test bed's steady points."""
