"""The back office's home page, and the figures that it shows."""
