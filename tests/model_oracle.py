"""A model's scores and tags in plain Python, from the arrays of its file."""

from math import frexp

import numpy as np

from chrg_py.files.arrays import unpack_arrays
from chrg_py.segmenter.model import layout
from chrg_py.segmenter.model import symbols as sy
from chrg_py.text import Batch
from chrg_py.text.kinds import DIGIT, KIND_COUNT, OTHER, PUNCTUATION

BITS = (1 << 64) - 1


class Oracle:
    def __init__(self, data, standard, lexicon):
        metadata, arrays, _ = unpack_arrays(data, "x", layout.KIND, layout.VERSION)
        layout.upgrade(metadata, arrays)
        self.cutter, self.tagger = (
            {name.removeprefix(part): np.asarray(a) for name, a in arrays.items() if part in name}
            for part in (f"standards/{standard}/", "tagger/")
        )
        self.tagsets = metadata["tagsets"][standard]
        self.thresholds = self.tagger["thresholds"][metadata["standards"].index(standard)]
        self.alphabet = {
            code: n for n, code in enumerate(self.cutter["alphabet"].tolist(), KIND_COUNT)
        }
        self.ngrams, self.features = (
            {key: number for number, key in enumerate(part["keys"].tolist())}
            for part in (self.cutter, self.tagger)
        )
        self.lexicon = lexicon
        self.scale = lexicon and np.float32(60e6 / sum(lexicon.frequencies))

    def listing(self, word):
        if not (entry := self.lexicon and self.lexicon.entry(word)):
            return 0
        band = frexp(np.float32(self.lexicon.frequencies[entry]) * self.scale)[1] - 2
        group = sy.GROUP_OF_TAG.get(self.lexicon.tag(entry), 0)
        return 1 + group * sy.BANDS + min(max(band, 0), sy.BANDS - 1)

    def letters(self, text):
        batch = Batch([text])
        return [self.alphabet.get(*pair) for pair in zip(batch.codes, batch.kinds, strict=True)]

    def ngram(self, text, start, length):
        """Return the listing, the usage and the own weights of a part of a text."""
        if not 0 <= start <= len(text) - length:
            return 0, 0, [0] * sy.REACH
        letters = [*self.letters(text)[start : start + length], *[0xFFFF] * (4 - length)]
        key = sum(letter << 16 * place for place, letter in enumerate(letters))
        *own, usage = self.cutter["ngrams"][self.ngrams.get(key, 0)].tolist()
        return self.listing(text[start : start + length]), usage % 256, own

    def odds(self, text, gap):
        weights, letters = self.cutter, [0, 0, *self.letters(text), 0, 0]
        sums = weights["thresholds"].astype(int)
        for table, (_, offset) in zip(weights["letters"], sy.LETTER_SLOTS, strict=True):
            sums += table[letters[2 + gap + offset]]
        for slot, (row, offset) in enumerate(sy.SYMBOL_SLOTS):
            if row == sy.LONG:
                spans = [
                    (a, b) for a in range(gap) for b in range(max(a + 4, gap) + 1, len(text) + 1)
                ]
                listed = [0, *filter(None, (self.listing(text[a:b]) for a, b in spans))]
                listing, usage = listed[-1], 0
            else:
                listing, usage, _ = self.ngram(text, gap + offset, row + 1)
            sums += weights["listings"][slot, listing].astype(int) + weights["usages"][slot, usage]
        own = sum(
            self.ngram(text, gap + 1 - place, length)[2][place]
            for length in (2, 3, 4)
            for place in range(sy.REACH)
        )
        unit, own_units, bias, _ = weights["constants"].tolist()
        return (sums.clip(0) @ weights["outputs"] + own * own_units) * unit + bias

    def weight(self, text, start, end):
        """Return in nats what a word weighs beyond the gap at its end."""
        length, letters = min(end - start, sy.LENGTHS), self.letters(text)
        listing, usage, _ = self.ngram(text, start, length) if 1 < length < 5 else (0, 0, None)
        edge = 4 if listing or usage >= sy.FIRST_WORD_USAGE else min(length - 1, 3)
        listing = self.listing(text[start:end]) if length == 5 else listing
        firsts, lasts = self.cutter["word_edges"][:, edge].tolist()
        whole = int(self.cutter["word_listings"][length - 1, listing])
        whole += int(self.cutter["word_usages"][length - 1, usage])
        return (whole + firsts[letters[start]] + lasts[letters[end - 1]]) / 32

    def traits(self, word):
        batch, traits, long = Batch([word]), [0] * (sy.NOTHING + 1), len(word) > 2
        kinds = batch.kinds
        codes = [
            (48 if kind == DIGIT else code) + 1
            for code, kind in zip(batch.codes, kinds, strict=True)
        ]
        spelt = [*[*codes, 0, 0, 0, 0][:5], codes[-1]]
        traits[sy.WORD] = sum(code * 0x9FB21C651E98DF25**n for n, code in enumerate(spelt, 1))
        traits[sy.FIRST], traits[sy.LAST] = codes[0], codes[-1]
        if long:
            traits[sy.SECOND], traits[sy.PENULTIMATE] = codes[1], codes[-2]
        doubled = spelt[0] == spelt[1] or (long and spelt[1] == spelt[2])
        traits[sy.SHAPE] = min(len(word), 5) * 128 + doubled * 64 + kinds[0] * 8 + kinds[-1]
        if self.lexicon:
            parts = word, word[: 1 + long], word[-1 - long :]
            tag, head, tail = (self.lexicon.tag_numbers[self.lexicon.entry(p)] for p in parts)
            traits[sy.LISTED], traits[sy.BAND] = (
                tag * 2 + (len(word) > 1) + 1,
                (self.listing(word) + 3) // 4,
            )
            traits[sy.HEAD], traits[sy.TAIL] = head * 2 + long, tail * 2 + long
        return traits

    def tags(self, words, tagset):
        weights, blanks = self.tagger, [[0] * (sy.NOTHING + 1)] * 2
        traits = [*blanks, *map(self.traits, words), *blanks]
        hidden = np.zeros((len(traits), len(self.thresholds)), int)
        places = range(2, len(words) + 2)
        for place in places:
            for number, pair in enumerate(weights["features"].tolist(), 1):
                first, second = (traits[place + offset][trait] for trait, offset in pair)
                key = first * 0xD6E8FEB86659FD93 + second * 0xA0761D6478BD642F + number
                hidden[place] += weights["inputs"][self.features.get(key & BITS, 0)]
            hidden[place] = (hidden[place] + self.thresholds).clip(0)
        for layer, constants in zip(weights["layers"], weights["layer_constants"], strict=True):
            sums = [layer @ hidden[place - 2 : place + 3].ravel() for place in places]
            hidden[2:-2] += ((np.array(sums) + constants[:, 0]) * constants[:, 1] >> 24).clip(0)
        tags = []
        for word, scores in zip(
            words, hidden[2:-2] @ weights["outputs"] + weights["biases"], strict=True
        ):
            sort = (
                sy.FOR_MARKS if set(Batch([word]).kinds) <= {PUNCTUATION, OTHER} else sy.FOR_WORDS
            )
            rivals = zip(self.tagsets[tagset], scores, weights["sorts"], strict=True)
            fitting = [(tag, score) for tag, score, sorts in rivals if tag and sorts & sort]
            tags.append(max(fitting, key=lambda rival: rival[1])[0])
        return tags
