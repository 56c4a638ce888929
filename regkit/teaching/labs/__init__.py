"""Graded labs: from a master notebook and a roster to a gradebook."""
