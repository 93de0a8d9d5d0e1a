"""`python -m benchmarks [SUBJECT ...] [--quick] [--json]`, on the database of `DATABASE_URL`."""

import argparse
import json
import sys
from importlib import import_module

from benchmarks.results import Result

#: Each is a module here with `run(quick: bool) -> Iterable[Result]`.
SUBJECTS = ["reads", "structures", "haccp", "imports", "federation"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("subjects", nargs="*", metavar="SUBJECT", help=", ".join(SUBJECTS))
    parser.add_argument("--quick", action="store_true", help="less data, in under a minute")
    parser.add_argument("--json", action="store_true", help="print the results as one JSON object")
    options = parser.parse_args()
    if unknown := set(options.subjects) - set(SUBJECTS):
        parser.error(f"no such subject: {', '.join(sorted(unknown))}")

    results: list[Result] = []
    for subject in options.subjects or SUBJECTS:
        for result in import_module(f"benchmarks.{subject}").run(options.quick):
            print(result, file=sys.stderr if options.json else sys.stdout, flush=True)
            results.append(result)
    if options.json:
        details = {
            each.key: {"target": each.target, "met": each.is_met, **each.figures}
            for each in results
        }
        values = {each.key: each.value for each in results}
        print(json.dumps(values | {"quick": options.quick, "details": details}, indent=2))


if __name__ == "__main__":
    main()
