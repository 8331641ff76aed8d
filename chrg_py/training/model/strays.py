"""Copies of sentences with stray marks between their words.

Real text has symbols and punctuation that no corpus has. Without examples, a model would join
them to their neighbours as it joins the rare characters of a name.
"""

from collections.abc import Sequence
from random import Random

from chrg_py.text import fold
from chrg_py.training.model.material import Example

_MARKS = "★☆●■▲◆※→←↑√×÷±≈≤∞°℃©®™♪♥￥$€£§¶†•‖〔〕〖〗【】『』«»¡¿!?;:()[]{}<>=+*/\\|#@&^~_`\"'-"
_SENTENCES, _LONGEST, _SHARE = 800, 24, 0.2


def with_strays(examples: Sequence[Example]) -> list[Example]:
    """Return such copies of some sentences, in order, without tags.

    A mark that the corpus often has inside words is left to the corpus.
    """
    inside = fold("".join(word for words, _ in examples for word in words if len(word) > 1))
    marks = [mark for mark in _MARKS if inside.count(fold(mark)) <= len(inside) // 20_000]
    random, copies = Random(0), []
    for example in examples[:: len(examples) // _SENTENCES + 1] if marks else ():
        words = []
        for word in example.words[:_LONGEST]:
            while random.random() < _SHARE:
                words.append(random.choice(marks))
            words.append(word)
        copies.append(Example(words))
    return copies
