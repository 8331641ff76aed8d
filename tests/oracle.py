"""Each method in plain Python, and random inputs, for comparison with the grammars."""

import math
from itertools import pairwise

ALPHABET = "甲乙丙丁戊"


def random_text(random, longest=24, alphabet=ALPHABET + "己"):
    return "".join(random.choices(alphabet, k=random.randint(1, longest)))


def random_lexicon(random):
    """Use few characters and few frequencies, so that overlaps and ties are common."""
    return {
        random_text(random, random.choice([2, 3, 6]), ALPHABET): random.choice([1, 1, 2, 4, 50])
        for _ in range(random.randint(1, 30))
    }


class Oracle:
    """Segments by brute force. Any single character is a word, as it is for the grammars."""

    def __init__(self, lexicon):
        unknown = min(lexicon.values()) / 2
        total = sum(lexicon.values()) + unknown
        self.weights = {word: round(math.log(n / total) * 1000) for word, n in lexicon.items()}
        self.unknown = round(math.log(unknown / total) * 1000)

    def is_word(self, word):
        return len(word) == 1 or word in self.weights

    def weight(self, words):
        return sum(self.weights.get(word, self.unknown) for word in words)

    def forward(self, text):
        if not text:
            return []
        word = next(text[:n] for n in range(len(text), 0, -1) if self.is_word(text[:n]))
        return [word, *self.forward(text[len(word) :])]

    def backward(self, text):
        if not text:
            return []
        word = next(text[n:] for n in range(len(text)) if self.is_word(text[n:]))
        return [*self.backward(text[: -len(word)]), word]

    def bidirectional(self, text):
        readings = [cuts_of(self.backward(text)), cuts_of(self.forward(text))]
        words = []
        for start, end in pairwise(sorted(set(readings[0]) & set(readings[1]))):
            parts = [words_of(text, [c for c in cuts if start <= c <= end]) for cuts in readings]
            words += max(parts, key=self.weight)
        return words

    def best(self, text):
        paths = [[]]
        for end in range(1, len(text) + 1):
            starts = [start for start in range(end) if self.is_word(text[start:end])]
            paths.append(max(([*paths[s], text[s:end]] for s in starts), key=self.weight))
        return paths[-1]

    def readings(self, text):
        """Return every way to cut the text into words."""
        if not text:
            return [[]]
        firsts = [text[:n] for n in range(1, len(text) + 1) if self.is_word(text[:n])]
        return [[first, *rest] for first in firsts for rest in self.readings(text[len(first) :])]

    def segments(self, text):
        """Return the maximal ambiguous segments."""
        spans = [(i, j) for j in range(len(text) + 1) for i in range(j) if self.is_word(text[i:j])]
        cuts = [gap for gap in range(len(text) + 1) if not any(i < gap < j for i, j in spans)]
        return words_of(text, cuts)


def cuts_of(words):
    return [len("".join(words[:count])) for count in range(len(words) + 1)]


def words_of(text, cuts):
    return [text[start:end] for start, end in pairwise(cuts)]
