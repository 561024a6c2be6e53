"""Speed and memory, measured by `make bench`. Each module has a `measure()` that yields figures."""
