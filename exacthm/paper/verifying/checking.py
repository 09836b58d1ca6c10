"""The command check, which knows the ids of the paper's claims."""

import os

from exacthm.ledger.checking import Replayed as Replayed, Replays as Replays, replay_all
from exacthm.limits import COQ_TIME_LIMIT


def check(
    path: str | os.PathLike[str],
    *,
    coq: bool = False,
    out: str | os.PathLike[str] | None = None,
    time_limit: float = COQ_TIME_LIMIT,
) -> Replays:
    """Replay one certificate, or every .json file under a folder.

    With `coq`, Coq checks each too, within `time_limit` seconds a file, and `out` keeps its files.
    """
    from exacthm.paper.claims import CLAIMS

    return replay_all(path, CLAIMS, coq, out, time_limit)
