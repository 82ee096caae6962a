"""What one server process holds for all of its visitors."""

import gc
import threading
import time

from hdcdash.embeddings.budget import memory_budget
from hdcdash.ui import private
from hdcdash.ui.session.visitors import Visitors
from hdcdash.work.cache import CACHE, LIFETIME
from hdcdash.work.scheduler import Scheduler

SCHEDULER = Scheduler(memory_budget())
VISITORS = Visitors(memory_budget(), on_expiry=SCHEDULER.release)


def expire(seconds: float = LIFETIME) -> None:
    VISITORS.expire(seconds)
    SCHEDULER.expire(seconds)
    CACHE.expire()


def _tidy_for_ever() -> None:
    while True:
        time.sleep(60)
        expire()
        # Streamlit's garbage collection after every rerun is off: it costs more than the run.
        gc.collect()


private.share_log("hdcdash")
threading.Thread(target=_tidy_for_ever, daemon=True).start()
