"""Static files, served from the packages themselves: compressed, and cached for long."""

from functools import cache
from hashlib import sha256
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

from django.conf import settings
from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage
from django.http import HttpRequest, HttpResponseBase
from whitenoise.compress import Compressor
from whitenoise.middleware import WhiteNoiseMiddleware

FOR_EVER = "max-age=31536000, public, immutable"


@cache
def _digest(path: str) -> str:
    return sha256(Path(path).read_bytes()).hexdigest()[:12]


class VersionedStorage(StaticFilesStorage):
    """A file's URL changes with its content, so a browser may keep it for ever."""

    def url(self, name: str | None) -> str:
        path = None if settings.DEBUG else _found(name)
        return super().url(name) + (f"?v={_digest(path)}" if path else "")


@cache
def _found(name: str) -> str | None:
    path = finders.find(name)
    return path if path and Path(path).is_file() else None


class StaticFilesMiddleware(WhiteNoiseMiddleware):
    """With nothing collected beforehand, each file is compressed when it is first asked for."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self.uncompressed: dict[str, str] = {}
        super().__init__(*args, **kwargs)

    def get_static_file(self, path: str, url: str, stat_cache: Any = None) -> Any:
        if Compressor(quiet=True).should_compress(path) and not self.autorefresh:
            self.uncompressed[url] = path
        return super().get_static_file(path, url, stat_cache)

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        url = request.path_info
        if path := self.uncompressed.get(url):
            self.files[url] = super().get_static_file(_beside_its_gzip(path), url)
            self.uncompressed.pop(url, None)
        response = super().__call__(request)
        if url in self.files and "v" in request.GET:
            response["Cache-Control"] = FOR_EVER
        return response


def _beside_its_gzip(path: str) -> str:
    """A copy in the data folder, since the package's own may be read-only."""
    copy = settings.DATA_DIR / "static" / _digest(path) / Path(path).name
    if not copy.exists():
        copy.parent.mkdir(parents=True, exist_ok=True)
        content = Path(path).read_bytes()
        for target, data in ((f"{copy}.gz", Compressor.compress_gzip(content)), (copy, content)):
            with NamedTemporaryFile(dir=copy.parent, delete=False) as draft:
                draft.write(data)
            Path(draft.name).replace(target)  # Whole, whoever else is writing it.
    return str(copy)
