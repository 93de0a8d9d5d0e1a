"""Food-safety records for festival kitchens: the HACCP API, its live channels and its pages."""

import unpli  # noqa: F401 - keeps released import paths working
