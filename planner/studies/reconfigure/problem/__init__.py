"""What a reconfiguration asks: the links that may switch, the trees that they form, and the units."""
