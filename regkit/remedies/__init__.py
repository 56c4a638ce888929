"""What to do about it: transformations, selection and validation."""
