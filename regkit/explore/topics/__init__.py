"""The explorers of the lessons, each file named for what it shows."""
