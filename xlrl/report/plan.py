"""The part of a report that every plan has, whatever the method."""

from xlrl.report import frames, listings
from xlrl.report.map.plans import has_map, map_page
from xlrl.report.run import Run
from xlrl.report.section import Section


def plan_section(run: Run) -> Section:
    sites, flows, costs = frames.sites(run), frames.flows(run), frames.costs(run)
    exhibits = run.model.exhibits(run.plan, run.rival)
    pages = [
        *([map_page(run)] if has_map(run) else []),
        listings.sites_page(run, sites),
        listings.costs_page(run, costs),
        *listings.exhibit_pages(run, exhibits),
        *listings.flows_pages(run, flows),
    ]
    tables = {"sites": sites, "flows": flows, "costs": costs}
    tables |= {exhibit.sheet.lower(): exhibit.frame for exhibit in exhibits}
    return Section(pages=pages, tables=tables)
