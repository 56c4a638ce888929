"""An explorer's frames, drawn ahead of time for pages that have no Python behind them."""
