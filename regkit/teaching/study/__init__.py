"""A student's own copy of the course: starting it, progress in it, and updates to it."""
