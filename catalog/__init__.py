"""Tourist content: its models, its private API, and the documents that partners read."""

import unpli  # noqa: F401 - keeps released import paths working
