"""The project: settings, root URLs and the server. It names its apps only by dotted string."""

from unpli import old_imports

old_imports.install()
