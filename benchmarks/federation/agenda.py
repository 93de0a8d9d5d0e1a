"""The federation's agenda, asked what is on this weekend near a town."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import count

from benchmarks.federation.setting import PARTNER, busy, medians
from benchmarks.installation import Installation
from benchmarks.load import connect
from benchmarks.results import Result

#: Few towns have more comuni within 20 km.
SEARCH = "/agenda/benchmark?when=weekend&near=Bergamo"
PLAIN_PAGE = "/api/public/events?per_page=20"
#: What the stylesheet brings in, pictures aside.
FONT = "/static/agenda/fraunces/fraunces-latin-600-normal.woff2"


def weekend_near_a_town(site: Installation) -> Iterator[Result]:
    serial = count()
    with busy(site) as server, connect(server, PARTNER) as client:

        def uncached(path: str) -> float:
            return client.seconds(f"{path}&unused={next(serial)}")

        ms, against = medians(25, *(partial(uncached, path) for path in (SEARCH, PLAIN_PAGE)))
        cards = client.get(SEARCH).count(b"<h3>")
        page = client.get("/agenda/benchmark")
        files = {FONT, *re.findall(r'"(/static/[^"#]+)', page.decode())}
        files_kb = sum(len(client.get(path)) for path in files) / 1000
    label = "The agenda by weekend and town, against a plain page, neither cached"
    figures = {"ms": ms, "against": against, "events shown": cards}
    yield Result("agenda_search", label, ms / against, at_most=10, figures=figures)
    label = "A full list of the agenda, uncompressed, with its styles, script, icons and font"
    sizes = {"page KB": len(page) / 1000, "files KB": files_kb}
    yield Result("agenda_kb", label, sum(sizes.values()), " KB", at_most=100, figures=sizes)
