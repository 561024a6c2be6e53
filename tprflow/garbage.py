"""Python's collector is tuned for small programs. By default it takes a tenth of a page's time."""

import gc


def collect_rarely() -> None:
    """What exists now, which is mostly code, is never looked through again."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)
