"""Python's collector is tuned for small programs. By default it takes a tenth of a page's time."""

import gc


def collect_rarely() -> None:
    """What exists now, which is mostly code, is never looked through again."""
    gc.freeze()
    # At five times this, one page in twenty waits 50 ms for a collection.
    gc.set_threshold(10_000, 20, 20)
