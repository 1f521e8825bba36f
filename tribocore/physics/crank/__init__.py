"""The cranktrain's motion and loads."""
