"""The approximation, for chains too large for any exact method.

The policy is echelon base stock with a cap on each stage's own stock, as in the paper. Its levels
start from relaxed chains that are solved exactly, and are tuned by simulation on common random
numbers. Its cost is simulated on other draws, and the relaxed chains bound the optimum from below.
"""
