"""What is wrong with a fit: one module per assumption."""
