"""The experiments of Christiansen and Li (2011), from Python. See docs/lexicon-to-grammar.md."""

from pathlib import Path

from chrg_py import Grammar, compile_lexicon

LEXICON = Path(__file__).with_name("lexicon.txt")
NAMES = Path(__file__).with_name("names.txt")
GOVERNMENT = "中华人民共和国中央人民政府"
LI_MING = "李明确实在考虑将来的事"


def segment(grammar: Grammar, text: str) -> str:
    """Find the words with `parse`, and join them into one segmentation with `compose`."""
    [segmentation] = grammar.parse(text, then="compose").find("segmentation")
    return " ".join(segmentation.arguments[0])


print("Forward maximum matching (section 3)")
forward = Grammar.from_source(compile_lexicon(LEXICON, method="forward"))
print(segment(forward, GOVERNMENT))
print(segment(forward, LI_MING))

print("The same, with the name in the lexicon")
with_name = Grammar.from_source(compile_lexicon([LEXICON, NAMES], method="forward"))
print(segment(with_name, LI_MING))

print("Maximal ambiguous segments (section 4)")
ambiguities = Grammar.from_source(compile_lexicon([LEXICON, NAMES], method="ambiguities"))
spans = [maxap.span for maxap in ambiguities.parse(LI_MING).find("maxap")]
print(*(LI_MING[start:end] for start, end in spans))
