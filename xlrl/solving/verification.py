"""Every plan is checked against the inputs before anyone sees it."""

from collections.abc import Iterator

import numpy as np

from xlrl.basics.arrays import Floats
from xlrl.models.model import Model
from xlrl.models.plan import Plan
from xlrl.models.routes import NO_STOP
from xlrl.solving.folding import onward_volume


class WrongPlan(RuntimeError):
    """A solver's plan failed the check. This is a fault in xlrl or the solver, not in the input."""

    def __init__(self, reason: str) -> None:
        super().__init__(f"A plan was withheld because {reason}.")


def verify(model: Model, plan: Plan) -> None:
    faults = (*_flow_faults(model, plan), *_node_faults(model, plan))
    for fault in (*faults, *model.faults(plan.design, plan.flows)):
        raise WrongPlan(fault)


def _exceeds(amount: Floats, limit: Floats) -> bool:
    return not np.all(amount <= limit * (1 + 1e-6) + 1e-5)


def _flow_faults(model: Model, plan: Plan) -> Iterator[str]:
    network, flows = model.network, dict(enumerate(plan.flows))
    first_stops: dict[tuple[str, int], int] = {}
    for index, stage in enumerate(model.stages):
        routes, flow = stage.routes, flows[index]
        volume = onward_volume(model, index, flows) if stage.is_onward else stage.volume
        served = np.bincount(flow.need, flow.quantity, len(volume)).astype(float)
        if _exceeds(served, volume) or _exceeds(volume, served) or np.any(flow.quantity < 0):
            yield f"its {routes.label} do not balance"
        if not flow.pick(routes.allowed, routes.shape).all():
            yield f"its {routes.label} take a route that the model does not allow"
        if _exceeds(flow.quantity, flow.pick(routes.most, routes.shape)):
            yield f"its {routes.label} exceed a limit"
        stops = routes.stops[:, flow.option]
        passed = stops[stops != NO_STOP]
        if not np.all(network.working[passed] & (plan.design.open | ~network.is_facility)[passed]):
            yield f"its {routes.label} pass a closed site"
        if model.single_sourcing and routes.customer_leg:
            for group, stop in zip(
                stage.groups(network)[flow.need].tolist(), stops[0].tolist(), strict=True
            ):
                if first_stops.setdefault((routes.customer_leg, group), stop) != stop:
                    yield f"its {routes.label} are split although Sourcing is Single"


def _node_faults(model: Model, plan: Plan) -> Iterator[str]:
    network, lanes = model.network, plan.lanes
    if _exceeds(plan.throughput, network.item_capacity):
        yield "a node exceeds its capacity for a product"
    if _exceeds(plan.throughput.sum(axis=1), network.capacity):
        yield "a node exceeds its capacity"
    if lanes["cost"].isna().any():
        yield "it uses a lane that does not exist"
    if (longest := model.settings["Max distance"]) is not None:
        legs = {stage.routes.customer_leg for stage in model.stages}
        if _exceeds(lanes["distance"].to_numpy()[lanes["leg"].isin(legs)], longest):
            yield "it uses a lane beyond Max distance"
