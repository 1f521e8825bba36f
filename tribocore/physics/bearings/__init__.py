"""Plain bearings, from the gap to the journal's orbit."""
