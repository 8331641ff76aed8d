"""The public function `sentences`. `text/sentences/` finds where they end."""

from chrg_py.segmenter.batching import checked_text
from chrg_py.segmenter.results import Token
from chrg_py.stable_names import stable_name
from chrg_py.text.sentences import sentence_spans


@stable_name
def sentences(text: str) -> list[Token]:
    """Split a text into sentences.

    A sentence ends at a line break, or at final punctuation together with the closing marks, emoji
    and citations after it. Punctuation ends none inside a number, an address, an abbreviation, a
    name, a title or Markdown's inline code.

    Args:
        text: The text, of up to 100 million characters.

    Returns:
        A `Token` for each sentence, with its offsets and no tag. Only whitespace lies between them.

    Raises:
        ChrgError: The text is not a `str`, or is too long.
    """
    return [Token(text[start:end], start, end) for start, end in sentence_spans(checked_text(text))]
