"""Writes a lexicon as the lexical rules of a CHR Grammar."""

from collections.abc import Iterator, Sequence

from chrg_py.engine import write_atom
from chrg_py.segmenter.lexicon.index import Lexicon
from chrg_py.text.folding import fold, foldings


def lexical_rules(lexicon: Lexicon, weights: Sequence[int]) -> Iterator[str]:
    """Yield lines that give `word(Word, Weight)` for each word, with the weight of its entry."""
    alphabet = {foldings().get(code, code) for code in set(lexicon.characters)}
    atoms = {chr(code): _atom(chr(code)) for code in alphabet}
    yield "% Traditional and full-width characters are matched folded."
    for written, folded in sorted(foldings().items()):
        if folded in alphabet:
            yield f"[{_atom(chr(written))}] <:> [{atoms[chr(folded)]}]."

    yield ""
    yield "% The lexicon, longest word first. A weight is 1000 times a log probability."
    entries = zip(map(fold, lexicon.words()), weights[1:], strict=True)
    for word, weight in sorted(entries, key=lambda entry: -len(entry[0])):
        yield f"[{','.join(map(atoms.__getitem__, word))}] ::> word({_atom(word)}, {weight})."

    yield ""
    yield "% Any token is a word of last resort, so that no method stops at an unknown character."
    yield f"[Token] ::> word(Token, {weights[0]})."


def _atom(text: str) -> str:
    return write_atom(text, quote_ascii=True)
