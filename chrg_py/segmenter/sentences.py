"""`chrg_py.sentences`."""

from chrg_py.segmenter.batching import checked
from chrg_py.segmenter.results import Token
from chrg_py.text.sentences import sentence_spans


def sentences(text: str) -> list[Token]:
    """Return the sentences of `text`, with their offsets. Only whitespace lies between them."""
    return [Token(text[start:end], start, end) for start, end in sentence_spans(checked(text))]


# Users' pickles name this by its public home, which stays.
sentences.__module__ = "chrg_py"
