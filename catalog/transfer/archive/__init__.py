"""A whole catalogue as one ZIP file, to move it to another installation.

`manifest.json` names the tenant and its domains. Each model has a file of JSON lines, one row
each, with the ids that it had; `files/` has the uploaded media.
"""

from catalog.transfer.archive.packing import pack
from catalog.transfer.archive.unpacking import Archive, opened

__all__ = ["Archive", "opened", "pack"]
