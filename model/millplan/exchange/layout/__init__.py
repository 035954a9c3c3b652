"""What a sheet's cells mean, however a planner has laid them out.

`placing` says which table a sheet belongs to. `reading` then takes it through `headers` (what its
columns are), `footers` (which rows are not data) and `entries` (the rest, as keys and values).
`other_sheets` and `other_columns` skip or refuse what is left, by the vocabulary in `words` and
`field_words`.
"""
