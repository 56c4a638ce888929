"""Tables in: the bundled sets, users' files and simulated data."""
