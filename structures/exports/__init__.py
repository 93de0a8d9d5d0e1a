"""Camps and quotes as files to take away."""
