"""What editors and input methods put into a grammar file."""

import pytest

from chrg_py.engine import Grammar, GrammarError, bridge

RULES = ":- chrg_symbols w/1.\n% it's a comment\n[马,上] ::> X is 0'' | w(马上-X). /* \" */\n"


@pytest.mark.parametrize("invisible", "\ufeff\u200b\u200d\u200e\u202c\u2060\u00ad")
def test_an_invisible_character_is_dropped(invisible):
    text = invisible.join(":- chrg_symbols w/1.\n[马,上] ::> w(马上-39).\n")
    (word,) = Grammar.from_source(text).parse("马上").find("w")
    assert str(word) == "w(0,2,马上-39)"


@pytest.mark.parametrize(
    "before", ["", "a('\\x41\\').", "a('it''s', \"\\\"\", 16'FF, 0'\", 0''')."]
)
def test_an_invisible_character_in_quotes_is_kept(before):
    grammar = Grammar.from_source(f"{RULES}{before}\n\ufeff['\u200b'] ::> w('a\ufeffb').")
    assert [word.arguments for word in grammar.parse("\u200b").find("w")] == [("a\ufeffb",)]


@pytest.mark.parametrize(
    ("rule", "advice"),
    [
        ("[从] -、 [马,上] ::> w(a).", "`-\\` for `-、`"),
        ("[从]、-[马] ::> w(a).", "`/-` for `、-`"),
        ("[马、上] ::> w(a).", "`,` for `、`"),
        ("[X] ::> X 、== a | w(a).", "`\\==` for `、==`"),
        ("[X] ::> 、+ X = a | w(a).", "`\\+` for `、+`"),
        (":- chrg_symbols v、0.", "`/` for `、`"),
        ("w(_) ￥￥ [马] ::> w(a).", "`$` for `￥`"),
        ("[马], ……, [上] ::> w(a).", "`...` for `……`"),
        ("[马] ::> 「true」, w(a).", "`{` for `「`, `}` for `」`"),
        ("[马] 《：》 w(a).", "`<` for `《`, `:` for `：`, `>` for `》`"),
    ],
)
def test_full_width_punctuation_gets_a_hint(rule, advice):
    if ("、+" in rule or "「" in rule) and bridge.call("version")[0] >= 100000:
        pytest.skip("SWI-Prolog 10 reads this as a term")
    with pytest.raises(GrammarError) as raised:
        Grammar.from_source(f"{RULES}{rule}\n")
    (problem,) = raised.value.problems
    assert (problem.line, problem.written) == (4, rule)
    assert f"input method does: write {advice}." in problem.message
