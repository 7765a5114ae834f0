"""Dynamic programming over every state of a box, for chains with a smaller capacity upstream.

The state is the gate's echelon position X and every slot above the gate; the stages below it and
its own pipeline are folded into its cost by the echelon recursion. Demand moves only X, and the
minimum is taken one stage at a time, so no list of states and orders is ever made.
"""
