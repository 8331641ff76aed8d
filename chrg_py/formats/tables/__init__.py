"""Tables in CSV, TSV, Excel and JSON lines: read row by row, and written with a column added.

`csv_reader` and `json_reader` hold the syntax of the text formats, and `workbooks` reads Excel's.
Word lists, stop lists and corpora are parsed with these too. For `--column`, `opening` reads a
table of any format as `rows`, and `saving` writes it again. `saving` also writes new tables, such
as that of `chrg count`.
"""
