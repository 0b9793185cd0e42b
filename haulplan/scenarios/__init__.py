"""Named differences from the base: changes to the input tables."""
