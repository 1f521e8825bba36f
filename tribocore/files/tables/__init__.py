"""From a file of any kind to a table of numbers with its headings."""
