"""Additive models: smooth terms, each with its own penalty."""
