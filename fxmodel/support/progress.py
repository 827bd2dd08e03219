"""Progress bars, on standard error."""

import sys
from typing import Any

from tqdm import tqdm


def progress_bar(label: str, total: int | None, unit: str) -> Any:
    """Short jobs show nothing, and a log file gets a line now and then."""
    interval = 0.2 if sys.stderr.isatty() else 10
    return tqdm(
        desc=label, total=total, unit=f" {unit}", unit_scale=(total or 0) > 9999,
        delay=1, mininterval=interval, maxinterval=2 * interval, leave=False,
    )  # fmt: skip
