"""The arithmetic of food safety, as pure functions."""
