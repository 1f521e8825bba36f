"""Many operating points or designs, and the map made from them."""
