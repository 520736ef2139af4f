"""The one reader of users' tables, for every command.

A file becomes `sheets` of cells, and odd `layouts` are straightened. Then `blocks` finds the
tables, `headers` and `columns` name their columns from the `words` of each language, and `series`
parts those that stand side by side. A `table` gives its columns in SI, and `curves` splits its
rows.
"""
