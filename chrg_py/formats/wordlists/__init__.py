"""Reads word lists (lexicons, user dictionaries and stop lists) in the forms that people have.

A file declares no form, so its form is detected from its content, from the outside in:

    readers    the kind of file: CC-CEDICT, Rime, JSON, a workbook, a table or a plain list
    literals   JSON and Python literals, which become tables
    delimited  CSV and TSV: which delimiter makes a table of the lines
    columns    which columns of a table hold the words, frequencies and tags; `rows` reads them
    plain      forms that a whole plain list has, such as numbered lines
    lines      forms of one line, such as jieba's `word frequency tag`
    fields     what one field is: a frequency, a tag or a reading

`from_python` takes the words that a caller passes, and `stoplists` reads stop words. Where a form
had to be guessed, or `unparsed` finds that a word looks like more than a word, the user is warned.
The sample sizes and thresholds in these modules are heuristic: their exact values are arbitrary.
"""
