"""Gradescope: the autograder zip, and the results.json for one submission."""
