"""Each Pro Loco's coming events as web pages, for its visitors and for its own site."""

import unpli  # noqa: F401 - keeps released import paths working
