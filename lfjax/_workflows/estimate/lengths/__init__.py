"""What the lengths alone say of Linf and K, allowing for the faults of real samples. NumPy, on the host.

`tables` tidies a table, `profiles` and `features` describe it, and `network` weighs that description.
`evidence` is the resulting likelihood, and `timing` places a curve in the year.
"""
