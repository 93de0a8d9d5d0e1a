"""Writes that span tables, and the rules that the API and the back office share."""
