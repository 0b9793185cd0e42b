"""Planning trips of several stops, for tanks and fixed orders together."""
