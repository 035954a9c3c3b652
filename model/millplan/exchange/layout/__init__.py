"""What a sheet's cells mean, however a planner has laid them out.

`placing` says which table a sheet belongs to, `headers` what its columns are, `footers` which rows
are not data, and `entries` turns the rest into keys and values. What none of them can place,
`other_columns` and `other_sheets` skip or refuse.
"""
