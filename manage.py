#!/usr/bin/env python3
"""The same command line as the installed `tprflow`."""

from tprflow.cli import main

if __name__ == "__main__":
    main()
