"""The stated limits on a model and a query."""

MAX_STAGES = 30
MAX_LEAD_TIME = 200
MAX_TOTAL_LEAD_TIME = 400
MAX_PIPELINE = 1_000  # periods listed in transit
MAX_PERIODS = 1_000
MAX_SEASONS = 366
MAX_MARKOV_STATES = 64
MAX_LEVEL_ROWS = 50_000  # periods times demand states
MAX_VALUES = 100_000  # in one list of demand values
MAX_QUANTITY = 1e12
MIN_MEAN = 1e-9  # of gamma and negative binomial demand
MAX_VARIATION = 1_000  # their std over their mean; past it, the cut tail holds part of the mean
MIN_UNIT = 1e-6
MAX_UNITS = 1e15  # a quantity divided by `unit`; whole numbers stay exact in a float up to 9e15
MAX_DEMAND_UNITS = 1e14  # in one period, tail included
MAX_COST = 1e12
MIN_COST = 1e-12
MAX_COST_RATIO = 1e7  # past it, a saving on the smallest cost drowns in rounding of the largest
MAX_DISCOUNT = 0.999999  # for ever; closer to 1 is the average horizon
PROBABILITY_SLACK = 0.001
MAX_NETWORK_SITES = 10_000
MAX_NAME_LENGTH = 200  # of a site
