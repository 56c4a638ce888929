"""From a formula to a fitted model."""
