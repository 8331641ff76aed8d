"""The names that libraries take from `jieba._compat`, jieba's bridge between Python 2 and 3."""

from chrg_py.jieba.arguments import strdecode as strdecode

PY2 = False
string_types = (str,)
text_type = str
xrange = range
