"""Lessons as slides and as static pages."""
