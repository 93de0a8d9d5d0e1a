"""Speed and memory targets, each measured against its baseline in one run."""
