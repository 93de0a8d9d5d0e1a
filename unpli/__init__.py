"""The project: settings, root URLs and the server. It names its apps only by dotted string."""
