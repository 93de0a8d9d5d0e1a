"""Print each package's share of statements that the last `pytest --cov` ran."""

from io import StringIO

from coverage import Coverage

coverage = Coverage()
coverage.load()
print("Statements run by the tests, not counting the servers and commands that they start:")
for package in [*(coverage.config.source or ()), None]:
    share = coverage.report(include=package and f"{package}/*", file=StringIO())
    print(f"  {package or 'all':<12}{share:5.1f}%")
