from tests.isolation.samples import HOLDS_NO_ROWS


def samples(route):
    return HOLDS_NO_ROWS if route.path in ("/health", "/api/schema", "/api/docs") else None
