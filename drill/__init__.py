"""Faults, caused on purpose, on real servers and databases that the drill starts by itself."""
