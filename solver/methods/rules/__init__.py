"""Order rules at the last stage, over stages with no capacity and at most nested multiples.

As in Clark and Scarf, each stage solves a problem of its own echelon position x:

    V(x) = min over allowed q of  fixed_cost·[q > 0] + W(x + q),    W(y) = G(y) + βE V(y − D)

G is the cost that falls when the order arrives: the stage's echelon holding cost and the penalty
W − V of the stage below. For nested multiples W is convex in steps of the multiple, so the lower
stages follow echelon (R, nQ) (Chen 2000). Nothing is assumed of the last stage's policy.

An infinite horizon is iterated until the residual, which bounds the error, is below a tie.
"""
