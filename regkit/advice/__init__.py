"""diagnose(): what is wrong with a fit, in the order in which to deal with it."""
