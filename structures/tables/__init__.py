"""Structures as a table, one a row: what volunteers bring, and what they take away."""
