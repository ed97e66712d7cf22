"""How a process looks after its memory."""

import gc


def collect_garbage_seldom() -> None:
    """For a process of railcap's own. Rows and page boxes come in millions and mostly stay, so at
    Python's usual pace a fifth of the time goes on looking through them."""
    gc.set_threshold(100_000, 10, 10)
