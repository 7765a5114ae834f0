"""The lanes of Janakiraman and Muckstadt, for chains whose lowest capacity is their smallest.

Number the units in the order in which they will be sold, and deal them round into K lanes. Any K
in a row hold one of each lane, so the chain is K copies of one problem in which each stage moves
0 or 1 unit a period. A lane's state is v, the number of its next unit not yet through the gate
(the bottleneck), and the layout of its units above the gate. With X the gate's echelon position,
the lanes have v = X, ..., X + K − 1; the chain's cost and orders are the sums of theirs.
"""
