"""One test for each kind of fault, each with the repair that would explain the residuals."""
