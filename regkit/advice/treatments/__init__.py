"""The remedy for each kind of fault. Each is tried on the fit before it is offered."""
