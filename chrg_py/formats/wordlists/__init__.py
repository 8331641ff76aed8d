"""Word lists as people save them: lexicons and user dictionaries."""
