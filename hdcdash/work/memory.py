"""How running jobs and their results share one memory budget.

Long or large work may fill three quarters of it, so quick work always has the last quarter.
"""

from collections.abc import Collection, Hashable

from hdcdash.embeddings.budget import memory_budget
from hdcdash.work.jobs import Job

LARGE_SHARE = 0.75
TRIFLE = 100_000  # bytes. Dropping a result smaller than this would free next to nothing


def job_limit(budget: int | None = None) -> int:
    """The most bytes that one job, or all the large jobs together, may take."""
    return int(LARGE_SHARE * (budget or memory_budget()))


def room_for(
    job: Job,
    holding: Collection[Job],
    budget: int,
    in_use: Collection[Hashable],
    kept: Collection[Hashable],
) -> list[Job] | None:
    """The results to drop so that `job` fits beside the jobs `holding` memory.

    None if the job must wait. Cheap results are dropped before costly ones, and unused before
    used. A large result that is `in_use` is never dropped, and nor is anything that is `kept`.
    """
    spare = [
        other
        for other in holding
        if other.is_done and other.key not in kept and not (other.is_large and other.key in in_use)
    ]
    spare.sort(key=lambda x: (x.nbytes < TRIFLE, x.is_large, x.key in in_use, x.used_at))
    dropped: list[Job] = []

    def shed(among: Collection[Job], limit: int) -> bool:
        left = set(among).difference(dropped)
        excess = job.nbytes + sum(other.nbytes for other in left) - limit
        for other in spare:
            if excess > 0 and other in left:
                dropped.append(other)
                excess -= other.nbytes
        return excess <= 0

    if job.is_large and not shed([x for x in holding if x.is_large], job_limit(budget)):
        return None
    return dropped if shed(holding, budget) else None
