"""The grid for order rules that do not decompose: a capacity or a rule below the last stage.

It is the recursion of `grid`, with each turn held to its rules. None of the bounds that keep that
grid small holds here, so the box is a guess, which is checked after the solve and stretched.
"""
