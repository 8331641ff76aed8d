# cython: infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Corrects the default model's log-odds beside punctuation, so that no mark sticks to a word.

The model saw few marks in training, and would give words such as 内蒙-, -6 in 5-6, or Java/Go. So a
mark that lies outside a unit (a number, a code, an address) is made a word of its own, except:

- A repeated mark may stay together: --.
- A *connector* between two words may lie inside a word, but never at its end. It is the dot of
  唐纳德·特朗普, the hyphen of 巴登-符腾堡 or SARS-CoV, or the apostrophe of don’t.

Only the log-odds change, so a user's entry or rule can still make a word with a mark in it.
Gap `i` is the position before character `i`.
"""

import cython as cy
from cython.cimports.chrg_py.kernel.batch import Batch
from cython.cimports.chrg_py.kernel.memory import address_of
from cython.cimports.chrg_py.kernel.text_constants import (
    DIGIT,
    FREE,
    HAN,
    LETTER,
    NUMERAL,
    PUNCTUATION,
)

# Log-odds that no word's weight outweighs. The model's own are about as high beside a comma.
CERTAIN = cy.declare(cy.float, 10)


def separate_punctuation(batch: Batch, log_odds: bytes) -> None:
    """Make the gaps beside each mark certain, by changing the C floats `log_odds` in place."""
    odds = cy.cast(cy.p_float, address_of(log_odds, (batch.size + 1) * cy.sizeof(cy.float)))
    code, gap = batch.code, batch.gap
    for at in range(batch.size):
        if batch.kind[at] != PUNCTUATION:
            continue
        if _connects(batch, at, odds):
            odds[at], odds[at + 1] = min(odds[at], -CERTAIN), min(odds[at + 1], -CERTAIN)
            continue
        if gap[at] == FREE and code[at - 1] != code[at]:  # the first gap is never FREE
            odds[at] = max(odds[at], CERTAIN)
        if gap[at + 1] == FREE and code[at + 1] != code[at]:
            odds[at + 1] = max(odds[at + 1], CERTAIN)


@cy.cfunc
@cy.exceptval(check=False)
def _connects(batch: Batch, at: cy.int, odds: cy.p_float) -> cy.bint:
    """Say whether the mark at `at` is a connector that the model puts inside a word."""
    if odds[at] + odds[at + 1] >= 0 or batch.gap[at] != FREE or batch.gap[at + 1] != FREE:
        return False
    mark = cy.cast(cy.Py_UCS4, batch.code[at])
    before, after = batch.kind[at - 1], batch.kind[at + 1]
    between_words: cy.bint = before in (HAN, NUMERAL, LETTER) and after in (HAN, NUMERAL, LETTER)
    if mark in "·•‧・":
        return between_words
    # The other connectors more often separate words, so the model must join them on both sides.
    if odds[at] >= 0 or odds[at + 1] >= 0:
        return False
    if mark == "’":
        return before == LETTER and after == LETTER
    if mark == ".":
        return before == HAN and after == HAN
    return batch.shape[at] == ord("-") and (between_words or (before == HAN and after == DIGIT))
