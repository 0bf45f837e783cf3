"""Onward needs with one obvious option need no variables: their cost joins the route's."""

from collections.abc import Collection, Mapping

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.models.model import Model
from xlrl.models.plan import Flow

NO_FLOW = Flow(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))


class Folding:
    """By stage: the `choice` for each need of a folded one, the `options` left of any other."""

    def __init__(self, model: Model, objectives: Collection[str] = ("Cost",)) -> None:
        self.model = model
        self.choice: dict[int, Ints] = {}
        self.options: dict[int, Flags] = {}
        for index, stage in enumerate(model.stages):
            if not stage.is_onward:
                continue
            keep = stage.worth_keeping(model.network, objectives)
            if (
                keep.size
                and keep.sum(axis=1).max() <= 1
                and not (keep & stage.limited(model.network)).any()
            ):
                self.choice[index] = keep.argmax(axis=1)
            else:
                self.options[index] = keep

    def values(self, index: int, objective: str) -> Floats:
        """What one unit of each option adds to an objective, folded needs included."""
        stage = self.model.stages[index]
        values = stage.values(objective)
        for link in stage.links:
            if (choice := self.choice.get(link.stage)) is not None:
                onward = self.model.stages[link.stage].values(objective)
                values = values + link.spread(stage.routes, onward[np.arange(len(choice)), choice])
        return values

    def complete(self, flows: Mapping[int, Flow]) -> tuple[Flow, ...]:
        """A flow for every stage, given those of the stages that are not folded."""
        every = dict(flows)
        for index, choice in self.choice.items():
            volume = onward_volume(self.model, index, flows)
            needs = np.flatnonzero(volume)
            every[index] = Flow(needs, choice[needs], volume[needs])
        return tuple(every.get(index, NO_FLOW) for index in range(len(self.model.stages)))


def onward_volume(model: Model, index: int, flows: Mapping[int, Flow]) -> Floats:
    """What the other stages' flows create of each need of an onward stage."""
    volume = np.zeros(len(model.stages[index].routes.node))
    for feeder, flow in flows.items():
        stage = model.stages[feeder]
        for link in stage.links:
            if link.stage == index:
                rows = link.row(stage.routes, flow.need, flow.option)
                np.add.at(volume, rows, flow.quantity * link.rate[flow.need])
    return volume
