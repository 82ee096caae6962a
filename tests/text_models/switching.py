"""Put the fake or the real sentence model in the registry, between one test and the next."""

import sys

from hdcdash.lesson import planets
from hdcdash.text_models.registry import DEFAULT_ENCODER, ENCODERS, text_encoder
from hdcdash.work.cache import CACHE
from tests.text_models.fake import FakeEncoder

REAL, FAKE = text_encoder(), FakeEncoder()


def use_encoder(encoder):
    """The pages keep embeddings by table and `Spec`, so a change of encoder drops all of those."""
    if text_encoder() is encoder:
        return
    if server := sys.modules.get("hdcdash.ui.session.server"):
        _empty(server.SCHEDULER)
    CACHE.clear()
    planets.read_as_sentences.cache_clear()
    ENCODERS[DEFAULT_ENCODER] = encoder


def _empty(scheduler):
    """Cancel every job, and drop every result."""
    for visitor in list(scheduler._claims):
        scheduler.release(visitor)
    scheduler.expire(seconds=-1)
