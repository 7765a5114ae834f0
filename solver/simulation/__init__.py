"""The physical chain, its random demand and its ordering rules: shared by simulator and tuner."""
