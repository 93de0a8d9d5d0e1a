#!/usr/bin/env python
from unpli.cli import main

if __name__ == "__main__":
    main()
