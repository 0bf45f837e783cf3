"""The rules on which distribution centers may be open together."""

import itertools
from collections.abc import Iterator

import numpy as np

from xlrl.basics.arrays import Ints
from xlrl.network.network import Network
from xlrl.network.siting import SitingRule


def siting_rules(network: Network) -> Iterator[SitingRule]:
    is_dc = network.types == "DC"

    def at_most_one(setting: str, where: str, nodes: Ints) -> Iterator[SitingRule]:
        if network.settings[setting] and len(nodes) > 1:
            place = network.settings.place(setting)
            place = place if place[1] else network.place(nodes[0], "Status")
            yield SitingRule(nodes, 0, 1, f"The rule {setting}, in {where},", place)

    for region in dict.fromkeys(filter(None, network.regions[network.is_facility])):
        members = np.flatnonzero(network.is_facility & (network.regions == region))
        yield from at_most_one("One facility per region", region, members)
    for country in dict.fromkeys(network.countries[is_dc]):
        here = network.countries == country
        dcs = np.flatnonzero(here & is_dc)
        yield from at_most_one("One DC per country", country, dcs)
        # If only one DC can open, one rule for all of them is tighter than one for each.
        rivals = [dcs] if network.settings["One DC per country"] else list(dcs[:, None])
        local = np.flatnonzero(here & (network.types == "Country DC"))
        for country_dc, group in itertools.product(local, rivals):
            yield from at_most_one(
                "No country DC beside a DC", country, np.append(country_dc, group)
            )
