from unpli.settings import *  # noqa: F403

ROOT_URLCONF = "benchmarks.stock.urls"
