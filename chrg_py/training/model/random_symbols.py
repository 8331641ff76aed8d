"""Data augmentation: copies of sentences with random symbols between their words.

Real text has symbols and punctuation that no corpus has. Without examples, a model would join
them to their neighbours as it joins the rare characters of a name.
"""

from collections.abc import Sequence
from random import Random

from chrg_py.text import fold
from chrg_py.training.model.training_set import Example

_SYMBOLS = "★☆●■▲◆※→←↑√×÷±≈≤∞°℃©®™♪♥￥$€£§¶†•‖〔〕〖〗【】『』«»¡¿!?;:()[]{}<>=+*/\\|#@&^~_`\"'-"
# These four amounts are tuned, not derived.
_MAX_COPIES = 800
_MAX_WORDS = 24  # of a sentence that are copied
_SYMBOL_CHANCE = 0.2  # of one more symbol before a word
# A symbol that the corpus has inside words more than once in this many characters is not used.
_RARE_INSIDE = 20_000


def with_random_symbols(examples: Sequence[Example]) -> list[Example]:
    """Return such copies of evenly spaced sentences, in order and without tags."""
    inside = fold("".join(word for words, _ in examples for word in words if len(word) > 1))
    symbols = [one for one in _SYMBOLS if inside.count(fold(one)) <= len(inside) // _RARE_INSIDE]
    if not symbols:
        return []
    random, copies = Random(0), []
    for example in examples[:: len(examples) // _MAX_COPIES + 1]:
        words = []
        for word in example.words[:_MAX_WORDS]:
            while random.random() < _SYMBOL_CHANCE:
                words.append(random.choice(symbols))
            words.append(word)
        copies.append(Example(words))
    return copies
