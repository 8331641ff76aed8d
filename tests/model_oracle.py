"""A model's scores and tags in plain Python, from the arrays of its file, to check the kernel by.

chrg_py/segmenter/model/features.py defines the features, and docs/models.md the arrays.
"""

from math import frexp

import numpy as np

from chrg_py.files.arrays import unpack_arrays
from chrg_py.segmenter.model import features as ft
from chrg_py.segmenter.model import layout
from chrg_py.text import Batch
from chrg_py.text.kinds import DIGIT, KIND_COUNT, OTHER, PUNCTUATION

LOW_64_BITS = (1 << 64) - 1


class ModelOracle:
    def __init__(self, data, standard, lexicon):
        metadata, arrays, _ = unpack_arrays(data, "x", layout.KIND, layout.VERSION)
        layout.upgrade(metadata, arrays)
        self.standard, self.tagger = (
            {name.removeprefix(part): np.asarray(a) for name, a in arrays.items() if part in name}
            for part in (f"standards/{standard}/", "tagger/")
        )
        self.tagsets = metadata["tagsets"][standard]
        self.tagger_biases = self.tagger["thresholds"][metadata["standards"].index(standard)]
        self.alphabet = {
            code: n for n, code in enumerate(self.standard["alphabet"].tolist(), KIND_COUNT)
        }
        self.ngram_ids, self.feature_ids = (
            {key: number for number, key in enumerate(part["keys"].tolist())}
            for part in (self.standard, self.tagger)
        )
        self.lexicon = lexicon
        self.scale = lexicon and np.float32(60e6 / sum(lexicon.frequencies))

    def dictionary_feature(self, word):
        if not (entry := self.lexicon and self.lexicon.entry(word)):
            return 0
        band = frexp(np.float32(self.lexicon.frequencies[entry]) * self.scale)[1] - 2
        group = ft.GROUP_OF_TAG.get(self.lexicon.tag(entry), 0)
        return 1 + group * ft.FREQUENCY_BANDS + min(max(band, 0), ft.FREQUENCY_BANDS - 1)

    def character_ids(self, text):
        batch = Batch([text])
        return [self.alphabet.get(*pair) for pair in zip(batch.codes, batch.kinds, strict=True)]

    def ngram(self, text, start, length):
        """Return the dictionary feature, the corpus feature and the weights of an n-gram."""
        if not 0 <= start <= len(text) - length:
            return 0, 0, [0] * ft.NGRAM_WEIGHTS
        ids = [*self.character_ids(text)[start : start + length], *[0xFFFF] * (4 - length)]
        key = sum(one << 16 * index for index, one in enumerate(ids))
        *weights, in_corpus = self.standard["ngrams"][self.ngram_ids.get(key, 0)].tolist()
        return self.dictionary_feature(text[start : start + length]), in_corpus % 256, weights

    def long_word(self, text, gap):
        """Return the dictionary feature of the last word of five or more that spans a gap."""
        spans = [(a, b) for a in range(gap) for b in range(max(a + 4, gap) + 1, len(text) + 1)]
        return [0, *filter(None, (self.dictionary_feature(text[a:b]) for a, b in spans))][-1]

    def odds(self, text, gap):
        """Return the log-odds of a cut at a gap."""
        arrays, ids = self.standard, [0, 0, *self.character_ids(text), 0, 0]
        sums = arrays["thresholds"].astype(int)
        for table, (_, offset) in zip(arrays["letters"], ft.CHARACTER_INPUTS, strict=True):
            sums += table[ids[2 + gap + offset]]
        for index, (row, offset) in enumerate(ft.NGRAM_INPUTS):
            if row == ft.LONG_WORDS:
                in_dictionary, in_corpus = self.long_word(text, gap), 0
            else:
                in_dictionary, in_corpus, _ = self.ngram(text, gap + offset, row + 1)
            sums += arrays["listings"][index, in_dictionary]
            sums += arrays["usages"][index, in_corpus]
        ngram_total = sum(
            self.ngram(text, gap + 1 - index, length)[2][index]
            for length in (2, 3, 4)
            for index in range(ft.NGRAM_WEIGHTS)
        )
        scale, ngram_scale, bias, _ = arrays["constants"].tolist()
        return (sums.clip(0) @ arrays["outputs"] + ngram_total * ngram_scale) * scale + bias

    def weight(self, text, start, end):
        """Return in nats what a word weighs beyond the log-odds of the gap at its end."""
        length, ids = min(end - start, ft.LENGTH_CLASSES), self.character_ids(text)
        in_dictionary, in_corpus = self.ngram(text, start, length)[:2] if 1 < length < 5 else (0, 0)
        is_known = in_dictionary or in_corpus >= ft.CORPUS_FIRST_WORD
        edge_class = 4 if is_known else min(length - 1, 3)
        if length == 5:
            in_dictionary = self.dictionary_feature(text[start:end])
        firsts, lasts = self.standard["word_edges"][:, edge_class].tolist()
        total = int(self.standard["word_listings"][length - 1, in_dictionary])
        total += int(self.standard["word_usages"][length - 1, in_corpus])
        return (total + firsts[ids[start]] + lasts[ids[end - 1]]) / 32

    def properties(self, word):
        """Return what the tagger knows of a word."""
        batch, values, is_long = Batch([word]), [0] * (ft.NO_PROPERTY + 1), len(word) > 2
        kinds = batch.kinds
        codes = [
            (ord("0") if kind == DIGIT else code) + 1
            for code, kind in zip(batch.codes, kinds, strict=True)
        ]
        hashed = [*[*codes, 0, 0, 0, 0][:5], codes[-1]]
        values[ft.WORD] = sum(code * 0x9FB21C651E98DF25**n for n, code in enumerate(hashed, 1))
        values[ft.FIRST_CHAR], values[ft.LAST_CHAR] = codes[0], codes[-1]
        if is_long:
            values[ft.SECOND_CHAR], values[ft.PENULTIMATE_CHAR] = codes[1], codes[-2]
        doubled = hashed[0] == hashed[1] or (is_long and hashed[1] == hashed[2])
        values[ft.PATTERN] = min(len(word), 5) * 128 + doubled * 64 + kinds[0] * 8 + kinds[-1]
        if self.lexicon:
            parts = word, word[: 1 + is_long], word[-1 - is_long :]
            tag, prefix, suffix = (self.lexicon.tag_numbers[self.lexicon.entry(p)] for p in parts)
            values[ft.DICTIONARY_TAG] = tag * 2 + (len(word) > 1) + 1
            values[ft.DICTIONARY_BAND] = (self.dictionary_feature(word) + 3) // 4
            values[ft.PREFIX_TAG] = prefix * 2 + is_long
            values[ft.SUFFIX_TAG] = suffix * 2 + is_long
        return values

    def tags(self, words, tagset):
        """Return the tag of each word of a text."""
        arrays, padding = self.tagger, [[0] * (ft.NO_PROPERTY + 1)] * 2
        table = [*padding, *map(self.properties, words), *padding]
        hidden = np.zeros((len(table), len(self.tagger_biases)), int)
        rows = range(2, len(words) + 2)
        for row in rows:
            for number, template in enumerate(arrays["features"].tolist(), 1):
                first, second = (table[row + offset][wanted] for wanted, offset in template)
                key = first * 0xD6E8FEB86659FD93 + second * 0xA0761D6478BD642F + number
                hidden[row] += arrays["inputs"][self.feature_ids.get(key & LOW_64_BITS, 0)]
            hidden[row] = (hidden[row] + self.tagger_biases).clip(0)
        for layer, constants in zip(arrays["layers"], arrays["layer_constants"], strict=True):
            sums = [layer @ hidden[row - 2 : row + 3].ravel() for row in rows]
            hidden[2:-2] += ((np.array(sums) + constants[:, 0]) * constants[:, 1] >> 24).clip(0)
        all_scores, tags = hidden[2:-2] @ arrays["outputs"] + arrays["biases"], []
        for word, scores in zip(words, all_scores, strict=True):
            is_punctuation = set(Batch([word]).kinds) <= {PUNCTUATION, OTHER}
            flag = ft.FOR_PUNCTUATION if is_punctuation else ft.FOR_WORDS
            outputs = zip(self.tagsets[tagset], scores, arrays["sorts"], strict=True)
            allowed = [(tag, score) for tag, score, flags in outputs if tag and flags & flag]
            tags.append(max(allowed, key=lambda pair: pair[1])[0])
        return tags
