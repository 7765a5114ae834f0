"""The echelon decomposition: Theorems 1 to 6 of Parker and Kapuscinski (2004)."""
