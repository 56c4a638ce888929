"""The workbench: from a file to a diagnosis."""
