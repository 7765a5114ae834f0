"""Short ways to write a model."""

AVERAGE = {"type": "average"}


def discounted(discount):
    return {"type": "discounted", "discount": discount}


def finite(periods, discount=1):
    return {"type": "finite", "periods": periods, "discount": discount}


def poisson(mean):
    return {"type": "poisson", "mean": mean}


def gamma(mean, variation):
    return {"type": "gamma", "mean": mean, "std": mean * variation}


def history(*demands):
    return {"type": "empirical", "history": demands}


def chain(capacities, demand, horizon=AVERAGE, *, leads=None, holding=None, **fields):
    """Unless given, holding costs halve from stage to stage and nothing has a lead time."""
    leads = leads or [0] * len(capacities)
    holding = holding or [0.5**stage for stage in range(len(capacities))]
    stages = [
        {"holding_cost": cost, "capacity": capacity, "lead_time": lead}
        for cost, capacity, lead in zip(holding, capacities, leads, strict=True)
    ]
    return {"stages": stages, "backorder_cost": 9, "demand": demand, "horizon": horizon} | fields
