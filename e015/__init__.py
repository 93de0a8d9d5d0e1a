"""The open feed, in the XML of the E015 ecosystem."""
