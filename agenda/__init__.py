"""What is on, as web pages: the federation's agenda, each Pro Loco's, and each record's."""

import unpli  # noqa: F401 - keeps released import paths working
