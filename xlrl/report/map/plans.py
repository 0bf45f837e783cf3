"""The maps of a run: the plan on the summary, and beside today on a sheet of its own."""

import numpy as np

from xlrl.basics.arrays import Ints
from xlrl.models.plan import Plan
from xlrl.report.layout import Page
from xlrl.report.map.drawing import draw_maps
from xlrl.report.map.scene import Places, Role, Scene
from xlrl.report.page_builder import PageBuilder
from xlrl.report.run import Run


def has_map(run: Run) -> bool:
    """False if the open sites have no coordinates."""
    located = ~np.isnan(run.model.atlas.coordinates[0])
    return bool(located.sum() > 1 and (located & run.plan.design.open).any())


def add_map(builder: PageBuilder, run: Run) -> None:
    draw_maps(builder, _places(run), [_scene(run, run.plan, "Sites and flows")], 340)


def map_page(run: Run) -> Page:
    scenes = [
        _scene(run, plan, f"{name}: {'a profit of ' * (plan.cost < 0)}{run.money(abs(plan.cost))}")
        for name, plan in (("Today", run.rival), (run.plan_name, run.plan))
        if plan
    ]
    builder = PageBuilder(
        "Result Map",
        "Today and this plan" if run.rival else "The network",
        f"Who is served from where, and the total cost.{run.about_today}",
        widths=(80, 2, 80) if run.rival else (162,),
    )
    draw_maps(builder, _places(run), scenes, 480)
    return builder.page(one_page=True, landscape=True)


def _places(run: Run) -> Places:
    return Places(*run.model.atlas.coordinates, run.network.sites, run.network.types)


def _scene(run: Run, plan: Plan, title: str) -> Scene:
    network, lanes, opened = run.network, plan.lanes, plan.design.open
    origins, destinations = (lanes[end].to_numpy(np.intp) for end in ("origin", "destination"))
    is_used = np.bincount(np.append(origins, destinations), minlength=len(network)) > 0
    # Where nothing stands today, every site would be ringed as new.
    before = network.open_today if plan is run.plan and network.open_today.any() else opened
    choices = {
        Role.OPENS: network.is_facility & opened & ~before,
        Role.SITE: np.where(network.is_facility, opened, is_used & ~run.model.customers),
        Role.CLOSES: network.is_facility & before,
        Role.CUSTOMER: run.model.customers,
        Role.UNUSED: network.is_facility & (plan is run.plan),
    }
    roles = np.select(list(choices.values()), list(choices), Role.ABSENT)
    volumes = lanes["quantity"].to_numpy(float)
    return Scene(title, roles, _main_sites(run, plan, roles), origins, destinations, volumes)


def _main_sites(run: Run, plan: Plan, roles: Ints) -> Ints:
    """For each customer, the site with most of its volume, on a customer leg if it uses one."""
    lanes, is_customer = plan.lanes, roles == Role.CUSTOMER
    origins, destinations = (lanes[end].to_numpy(np.intp) for end in ("origin", "destination"))
    outward = is_customer[origins]
    count, linked = len(roles), outward != is_customer[destinations]
    ends = np.where(outward, [origins, destinations], [destinations, origins])
    sites = np.full(count, -1)
    for chosen in (linked, linked & lanes["leg"].isin(run.model.customer_legs).to_numpy()):
        pairs, pair = np.unique(ends[0, chosen] * count + ends[1, chosen], return_inverse=True)
        volumes = np.bincount(pair, lanes["quantity"].to_numpy(float)[chosen])
        customer, site = np.divmod(pairs[np.argsort(-volumes, kind="stable")], count)
        served, largest = np.unique(customer, return_index=True)
        sites[served] = site[largest]
    # One that deals only with another customer, as a shop with its service center, follows it.
    for own, other in ((origins, destinations), (destinations, origins)):
        follows = is_customer[own] & (sites[own] < 0)
        sites[own[follows]] = sites[other[follows]]
    return sites
