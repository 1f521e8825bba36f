"""From a table or an instrument's file to the heights of a surface."""
