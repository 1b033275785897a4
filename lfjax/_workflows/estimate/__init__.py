"""The estimate: what is known of such animals, what the lengths show, and any tags or ages, in one answer.

`profiles` and `features` describe a table, and `network` turns that into a likelihood surface that allows
for the faults of real samples. `posterior` adds the prior, and `strict` sharpens the result where the
likelihood's own model fits.
"""
