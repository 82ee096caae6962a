"""The sentence models on offer, by the name that a recipe records."""

from hdcdash.text import listed, quoted
from hdcdash.text_models.encoder import TextEncoder
from hdcdash.text_models.onnx_minilm import OnnxMiniLM

DEFAULT_ENCODER = OnnxMiniLM.name
ENCODERS: dict[str, TextEncoder] = {OnnxMiniLM.name: OnnxMiniLM()}


def text_encoder(name: str = DEFAULT_ENCODER) -> TextEncoder:
    """The sentence model of this name. Looking it up neither loads nor downloads it."""
    if name not in ENCODERS:
        known = listed([*map(quoted, ENCODERS)])
        raise ValueError(f"There is no sentence model called {quoted(name)}. hdcdash has {known}.")
    return ENCODERS[name]
