from tests.isolation.samples import HOLDS_NO_ROWS, Exempt

EXEMPT = {
    **dict.fromkeys(("/health", "/health/ready", "/api/schema", "/api/docs"), HOLDS_NO_ROWS),
    "/metrics": Exempt("It counts requests by route, for whoever runs the installation."),
}


def samples(route):
    return EXEMPT.get(route.path)
