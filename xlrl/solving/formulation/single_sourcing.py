"""The binaries that keep a customer with one site, and a site with one site of the next tier."""

import numpy as np

from xlrl.basics.arrays import Ints
from xlrl.description.activities import NO_ROW, NO_STOP
from xlrl.lp.program import Program, Role, dot, entries
from xlrl.solving.formulation.activity_list import ActivityList
from xlrl.solving.formulation.design_columns import DesignColumns


def source_singly(program: Program, listed: ActivityList, columns: Ints) -> None:
    """Σ share ≤ first[group, stop] for each need, and Σ first = 1 for each group.

    A share is itself binary where its first stop settles all else. A group with one such need
    then takes nothing more.
    """
    groups = listed.gather(lambda b: NO_ROW if b.groups is None else b.groups[:, None], np.intp)
    if not (single := groups != NO_ROW).any():
        return
    stops = listed.gather(lambda block: block.stops[:1], np.intp)
    whole = single & listed.gather(lambda block: len(block.stops) == 1 or block.paired, bool)
    program.integer[columns[whole]], program.roles[columns[whole]] = True, Role.ASSIGNMENT
    needs = listed.needs
    some_need = np.zeros(groups.max() + 1, np.intp)
    some_need[groups[single]] = needs[single]
    shared = groups[single & (~whole | (needs != some_need[groups]))]
    tied = np.flatnonzero(single & np.isin(groups, shared) & (stops != NO_STOP))
    width = int(stops.max()) + 1
    keys, at = np.unique(groups[tied] * width + stops[tied], return_inverse=True)
    likely = np.bincount(at, listed.likely[tied], len(keys)) > 0
    first = program.add_columns(len(keys), Role.ASSIGNMENT, likely=likely)
    program.add_gates([(columns[tied], first[at], needs[tied])])
    numbers, rows = np.unique(keys // max(width, 1), return_inverse=True)
    program.add_rows(len(numbers), [entries(rows, first)], 1.0, 1.0, unit=1.0)


def pair_stops(design: DesignColumns, listed: ActivityList, columns: Ints) -> None:
    """share ≤ link[i, j] ≤ open[j], and Σ_j link[i, j] ≤ open[i]."""
    program = design.program
    for part in (part for part in listed.parts if part.block.paired):
        options, at = np.unique(part.options, return_inverse=True)
        links, mine = program.add_columns(len(options), Role.LINK), columns[part.numbers]
        program.add_gates([(mine, links[at], mine)])
        first, second = design.open[part.block.stops[:, options]]
        each = np.arange(len(links))
        program.add_rows(len(links), [entries(each, links), entries(each, second, -1.0)], high=0.0)
        sites, rows = np.unique(first, return_inverse=True)
        parts = [entries(rows, links), entries(np.arange(len(sites)), sites, -1.0)]
        program.add_rows(len(sites), parts, high=0.0)


def name_second_stops(design: DesignColumns, listed: ActivityList, columns: Ints) -> None:
    """second[need, j] = Σ_i share[need, i, j], and Σ load · second ≤ capacity · open[j].

    Both follow from the rest. But filling a favoured site to the brim is a subset-sum problem,
    which a solver only sees, and only settles quickly, in these binaries.
    """
    program, capacity = design.program, design.sites.largest_capacity
    for part in (part for part in listed.parts if part.block.paired):
        second, load = part.block.stops[1, part.options], part.pick(part.block.bound)
        for site in np.unique(second[np.isfinite(capacity[second])]).tolist():
            mine = np.flatnonzero(second == site)
            rows, first, at = np.unique(part.rows[mine], True, True)
            named = program.add_columns(len(rows), Role.ASSIGNMENT)
            parts = [
                entries(at, columns[part.numbers[mine]]),
                entries(np.arange(len(rows)), named, -1.0),
            ]
            program.add_rows(len(rows), parts, 0.0, 0.0, unit=1.0)
            loads = dot(named, load[mine[first]] * part.block.load[rows])
            room = min(capacity[site], loads.coefficients.sum())
            program.require(loads - dot(design.open[[site]], room), high=0)
