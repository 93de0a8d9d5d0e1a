"""The open feed, in the XML of the E015 ecosystem."""

import unpli  # noqa: F401 - keeps released import paths working
