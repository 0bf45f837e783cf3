"""The part of a report that every plan has, whatever the method."""

import pandas as pd

from xlrl.report import frames, listings
from xlrl.report.customers.sheet import customers_page, customers_table
from xlrl.report.key_figures import key_figures
from xlrl.report.map.plans import has_map, map_page
from xlrl.report.run import Run
from xlrl.report.savings import money_sentences, savings
from xlrl.report.section import Section


def plan_section(run: Run) -> Section:
    sites, flows, costs = frames.sites(run), frames.flows(run), frames.costs(run)
    customers = customers_table(run)
    exhibits = run.model.exhibits(run.plan, run.rival)
    pages = [
        *([map_page(run)] if has_map(run) else []),
        listings.sites_page(run, sites),
        listings.costs_page(run, costs),
        customers_page(run, customers),
        *listings.exhibit_pages(run, exhibits),
        *listings.flows_pages(run, flows),
    ]
    tables = {
        "sites": sites,
        "flows": flows,
        "costs": costs,
        "customers": customers,
        "figures": key_figures(run),
    }
    if gains := savings(run):
        tables["savings"] = pd.DataFrame([gains], dtype=float)
    # A sheet's last table has the sheet's name, and any other its own.
    last = {exhibit.sheet: exhibit for exhibit in exhibits}
    for exhibit in exhibits:
        name = exhibit.sheet if last[exhibit.sheet] is exhibit else exhibit.title
        tables[name.lower()] = exhibit.frame
    return Section(list(money_sentences(run)), pages, tables)
