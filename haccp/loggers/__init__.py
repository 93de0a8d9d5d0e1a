"""Importing what a temperature logger exports, or what a cook keeps in a sheet."""
