"""Exercises, labs, slides and the student's copy of the course."""
