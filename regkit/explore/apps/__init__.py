"""The two larger widgets, which have controls and layouts of their own."""
