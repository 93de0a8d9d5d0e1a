"""Each Pro Loco's coming events as web pages, for its visitors and for its own site."""
