"""Programs as people have them, each with its `import jieba` changed."""

import pickle
import sys

import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.feature_extraction.text import TfidfVectorizer
from whoosh import fields, index, qparser

from chrg_py import jieba

REVIEWS = ["松果糕铺的点心很好吃", "图书馆 很安静", "The running dogs 喜欢北京的图书馆"]


@pytest.mark.parametrize("before", ["", "sys.modules['jieba'] = None", "import jieba.posseg"])
def test_the_imports_after_the_changed_import_are_ours(run, before):
    printed = run(f"""
        import sys, warnings
        warnings.simplefilter("ignore")
        {before}
        real = sys.modules.get("jieba")
        from chrg_py import jieba
        import jieba.analyse
        import jieba.posseg as pseg
        from jieba import posseg, lcut
        from jieba.analyse import *
        from jieba.analyse.tfidf import TFIDF

        def later():
            import jieba.analyse.analyzer
            return jieba

        for module in jieba, jieba.analyse, pseg, posseg, later():
            print(module.__name__)
        print(lcut.__module__, extract_tags.__module__, TFIDF.__module__)
        assert sys.modules.get("jieba") is real and callable(jieba.analyse.textrank)
    """)
    assert len(printed) == 8
    assert all(name.startswith("chrg_py.jieba") for name in printed)


def test_the_changed_import_works_inside_a_function():
    def program():
        from chrg_py import jieba  # isort: skip
        import jieba.analyse

        return jieba

    assert program() is sys.modules["chrg_py.jieba"]


def test_other_imports_still_get_the_real_one(real):
    ours, library = {"jieba": jieba}, {}
    exec("import jieba as other", ours)
    exec("import jieba.posseg as pseg; from jieba import lcut", library)
    assert (ours["other"], library["pseg"], library["lcut"]) == (real, real.posseg, real.lcut)


def test_a_plain_cut_loads_nothing_heavy(run):
    loaded = run("""
        import sys
        from chrg_py import jieba
        jieba.lcut("我们喜欢北京")
        print(*sys.modules)
    """)
    assert not {"jieba", "numpy", "whoosh", "regex", "chrg_py.jieba.analyse"} & set(loaded)


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_multiprocessing(run, method):
    printed = run(f"""
        import multiprocessing
        from chrg_py import jieba

        jieba.add_word("岭下雪")

        def first(text):
            return next(jieba.cut(text))

        if __name__ == "__main__":
            print(first("岭下雪了"))
            jieba.add_word("糕铺老板")
            with multiprocessing.get_context("{method}").Pool(1) as pool:
                print(*pool.map(first, ["岭下雪了"]), *pool.map(jieba.lcut, ["糕铺老板"])[0])
    """)
    assert printed == ["岭下雪", "岭下雪", "糕铺老板"]


def test_pandas():
    column = pd.Series(REVIEWS)
    jieba.load_userdict(pd.Series(["松果糕铺", "很安静"]))
    assert column.apply(jieba.lcut).str.join("").tolist() == REVIEWS
    assert column.map(jieba.cut).map("/".join)[1] == "图书馆/ /很安静"


def test_texts_from_an_array_of_numpy():
    texts = pd.Series(REVIEWS).to_numpy(str)
    jieba.add_word(texts[0][:4])
    for cut in jieba.lcut, jieba.lcut_for_search, jieba.analyse.extract_tags:
        assert list(map(cut, texts)) == list(map(cut, REVIEWS))


@pytest.mark.parametrize("cut", [jieba.cut, jieba.lcut])
def test_a_saved_vectorizer_keeps_its_words(cut):
    jieba.add_word("松果糕铺")
    vectorizer = clone(TfidfVectorizer(tokenizer=cut, token_pattern=None)).fit(REVIEWS)
    saved = pickle.dumps(vectorizer)
    jieba.del_word("松果糕铺")
    opened = pickle.loads(saved)
    assert opened.inverse_transform(opened.transform(["松果糕铺"]))[0].tolist() == ["松果糕铺"]


def test_whooshs_tokens_are_jiebas(real):
    def tokens(analyse):
        text = "我的朋友在图书馆; IBM和Microsoft, I have 1 interesting dream in 12"
        found = analyse.ChineseAnalyzer()(text)
        return [(one.text, one.original, one.pos, one.startchar, one.endchar) for one in found]

    assert tokens(jieba.analyse) == tokens(real.analyse)


@pytest.mark.parametrize(
    ("query", "marked"),
    [
        ("点心", ["松果糕铺的[点心]很好吃"]),
        ("图书 安静", ["[图书]馆 很[安静]"]),
        ("dog", ["The running [dogs] 喜欢北京的图书馆"]),
        ('"北京的图书馆"', ["The running dogs 喜欢[北京]的[图书馆]"]),
        ('"图书馆的北京"', []),
        ("安*", ["图书馆 很[安静]"]),
    ],
)
def test_whoosh_indexes_searches_and_highlights(tmp_path, query, marked):
    schema = fields.Schema(text=fields.TEXT(stored=True, analyzer=jieba.analyse.ChineseAnalyzer()))
    with index.create_in(tmp_path, schema).writer() as writer:
        for review in REVIEWS:
            writer.add_document(text=review)
    opened = index.open_dir(tmp_path)
    with opened.searcher() as searcher:
        hits = searcher.search(qparser.QueryParser("text", opened.schema).parse(query))
        hits.formatter.template = "[%(t)s]"
        assert [hit.highlights("text") for hit in hits] == marked
