"""The table of `compare`."""

from collections.abc import Sequence

from postproc.bench.scoring import Score
from postproc.report.common.page import Table, shown

_ERRORS = {
    "k_q": "K_Q",
    "k_h": "K_H",
    "k_eta": "K_η",
    "head": "Head curve",
    "efficiency": "η curve",
    "working_head": "Working head",
    "working_power": "power",
    "shut_off_head": "Shut-off head",
    "shut_off_power": "power",
}


def score_table(scores: Sequence[Score]) -> Table:
    """Return each method's errors."""
    rows = [
        [
            s.method,
            *(shown(s.errors.get(key), ".1%") for key in _ERRORS),
            f"{s.out_of_range} of {s.curves}",
        ]
        for s in scores
    ]
    return Table(["Method", *_ERRORS.values(), "Outside its range"], rows)
