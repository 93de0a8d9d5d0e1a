"""The read-only API for partners who hold a token."""

import unpli  # noqa: F401 - keeps released import paths working
