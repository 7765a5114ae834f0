"""Warnings about numbers of the model that had to be moved, or that make little sense."""

import math
from collections.abc import Iterator

from solver.chain.rounding import MEAN_TOLERANCE, STD_TOLERANCE, Rounding
from solver.messages import model as messages
from solver.model.demand import Demand, Markov, parts_of
from solver.model.distributions import Discrete, Empirical
from solver.model.horizon import discount_of
from solver.model.model import Model
from solver.units import is_multiple, quantity_of, units_down, units_nearest
from solver.wording import Name

_MOST_NOTES = 10


def notes_on(model: Model) -> list[str]:
    return shortened([*_notes(model), *notes_on_demand(model.demand, model.unit)])


def shortened(notes: list[str]) -> list[str]:
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [messages.MORE_WARNINGS(count=len(notes) - _MOST_NOTES)]
    return notes


def notes_on_rounding(rounding: Rounding) -> Iterator[str]:
    def moved(shift: float) -> dict[str, object]:
        return {"share": abs(shift - 1), "direction": "higher" if shift > 1 else "lower"}

    if abs(rounding.mean_shift - 1) > MEAN_TOLERANCE:
        yield messages.MEAN_MOVED(**moved(rounding.mean_shift))
    if rounding.distortion:
        yield messages.COARSE_UNIT(share=rounding.distortion)
    if abs(rounding.std_shift - 1) > STD_TOLERANCE:
        yield messages.SPREAD_MOVED(**moved(rounding.std_shift))


def _notes(model: Model) -> Iterator[str]:
    unit = model.unit
    journey = sum(stage.lead_time + 1 for stage in model.stages) - 1
    if (worth := discount_of(model.horizon) ** journey) < 1e-5:
        yield (messages.DISCOUNT_OUTWEIGHS_LEAD_TIME(periods=journey, worth=worth))
    for index, stage in enumerate(model.stages):
        if stage.capacity is not None and not is_multiple(stage.capacity, unit):
            yield messages.ROUNDED_TO_UNIT(
                field=Name(f"stages.{index}.capacity"),
                given=stage.capacity,
                unit=unit,
                taken=quantity_of(units_down(stage.capacity, unit), unit),
            )


def notes_on_demand(demand: Demand, unit: float) -> Iterator[str]:
    for field, part in parts_of(demand).items():
        if isinstance(part, Discrete):
            yield from _rescaled(f"{field}.probabilities", part.probabilities)
        if isinstance(part, Discrete | Empirical):
            values = part.values if isinstance(part, Discrete) else part.history
            moved = next((v for v in values if v % unit and not is_multiple(v, unit)), None)
            if moved is not None:
                yield (
                    messages.VALUES_ROUNDED(
                        field=Name(field),
                        unit=unit,
                        given=moved,
                        taken=quantity_of(units_nearest(moved, unit), unit),
                    )
                )
    if isinstance(demand, Markov):
        for index, row in enumerate(demand.transitions):
            yield from _rescaled(f"demand.transitions.{index}", row)


def _rescaled(field: str, probabilities: tuple[float, ...]) -> Iterator[str]:
    total = math.fsum(probabilities)
    if abs(total - 1) > 1e-9:
        yield messages.PROBABILITIES_RESCALED(field=Name(field), total=total)
