"""The read-only API for partners who hold a token."""
