"""The steps from a user's file to a table.

sources (decoding, delimited, workbooks, frames) -> a `Grid` of text cells
headers, body -> the `Block` of the grid that is the table
layouts (wide, transposed, ragged, rows, datras) -> a `Tally` of lengths, dates and counts
assemble (classes, ranges, binning) -> a `LengthFrequency`, with an account of what was assumed
"""
