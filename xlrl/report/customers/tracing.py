"""Handing the cost of inner activities on to the needs that cause them.

Activities meet at places: a stock at one node, of one item. What lies downstream of a return is
traced up to it, and what lies upstream of a demand down to it, in proportion to the quantities.
What lies between the two is split by how much of it each accounts for. Side branches, such as the
purchase of a part or the disposal of offcuts, follow the activities that they hang from.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlrl.basics.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class Ports:
    """`amount[k]` passes between `activity[k]` and `place[k]`. It is negative if consumed."""

    activity: Ints
    place: Ints
    amount: Floats

    def side(self, sign: int) -> "Ports":
        mine = self.amount * sign > 0
        return Ports(self.activity[mine], self.place[mine], np.abs(self.amount[mine]))


def trace(costs: Floats, is_need: Flags, ports: Ports) -> Floats:
    """By activity: what each need ends up paying. Chains that touch no need keep their cost."""
    yielded, consumed = ports.side(1), ports.side(-1)
    rounds, reached = [], is_need
    while not reached.all():
        sweeps = _Sweep(reached, yielded, consumed), _Sweep(reached, consumed, yielded)
        claims = [sweep.share * ~reached for sweep in sweeps]
        if not (claimed := claims[0] + claims[1]).any():
            break
        rounds.append(
            [(s, _ratio(claim, claimed)) for s, claim in zip(sweeps, claims, strict=True)]
        )
        reached = reached | (claimed > 0)
    for parts in reversed(rounds):
        costs = costs + sum(sweep.hand_back(costs * part) - costs * part for sweep, part in parts)
    return costs


class _Sweep:
    """All that the `owners` lead to in one direction: out by `exits`, and in by `entries`.

    Its loops end because no flow can circle without passing a need.
    """

    def __init__(self, owners: Flags, exits: Ports, entries: Ports) -> None:
        self.owners, self.exits, self.entries = owners, exits, entries
        self._places = 1 + int(max(exits.place.max(initial=0), entries.place.max(initial=0)))
        # By activity, and by place: how much of it stems from the owners.
        self.share = owners.astype(float)
        while True:
            self._at = _mean(self.share[exits.activity], exits.amount, exits.place, self._places)
            share = _mean(self._at[entries.place], entries.amount, entries.activity, len(owners))
            share[owners] = 1.0
            if np.array_equal(share, self.share):
                break
            self.share = share

    def hand_back(self, costs: Floats) -> Floats:
        exits, entries, paid = self.exits, self.entries, np.zeros(len(costs))
        to_place = _parts(entries.amount * self._at[entries.place], entries.activity)
        to_activity = _parts(exits.amount * self.share[exits.activity], exits.place)
        while costs.any():
            waiting = sums(entries.place, costs[entries.activity] * to_place, self._places)
            costs = sums(exits.activity, waiting[exits.place] * to_activity, len(costs))
            paid += costs * self.owners
            costs = costs * ~self.owners
        return paid


def sums(groups: ArrayLike, values: ArrayLike, count: int) -> Floats:
    """By group, and floats even if there is nothing to add."""
    return np.bincount(np.asarray(groups), np.asarray(values), count).astype(float)


def _ratio(parts: Floats, wholes: Floats) -> Floats:
    return np.asarray(parts / np.where(wholes > 0, wholes, 1.0))


def _parts(weights: Floats, groups: Ints) -> Floats:
    """Each weight as a share of its group's."""
    return _ratio(weights, sums(groups, weights, 0)[groups])


def _mean(values: Floats, weights: Floats, groups: Ints, count: int) -> Floats:
    return sums(groups, values * _parts(weights, groups), count)
