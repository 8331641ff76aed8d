"""The file formats that users bring: tables, word lists and segmented corpora."""
