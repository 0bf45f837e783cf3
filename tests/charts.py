"""The charts of a page as Excel gets them."""

from types import SimpleNamespace

import numpy as np

from xlrl.files.render import render


def charts_of(page):
    package = render([page])
    parts = sorted(part for part in package if part.startswith("xl/charts/chart"))
    return [_chart(package.xml(part), package.related(part, "image"), package) for part in parts]


def _find(element, path):
    return element.findall("/".join(step and f"{{*}}{step}" for step in path.split("/")))


def _value(element, path):
    return next((found.get("val") for found in _find(element, path)), None)


def _chart(root, picture, package):
    (plot,) = _find(root, "chart/plotArea")
    axes = {_value(axis, "axId"): axis for axis in plot if axis.tag.endswith("Ax")}
    series = [_series(each, axes) for each in plot.iter("{*}ser")]
    hidden = {int(index.get("val")) for index in _find(root, "chart/legend/legendEntry/idx")}
    limits = [[_value(axis, f"scaling/{end}") for end in ("min", "max")] for axis in axes.values()]
    x_range, y_range, *_ = ([float(end or "nan") for end in pair] for pair in limits)
    titles = [title.findtext(".//{*}t") for title in root.iter("{*}title")]
    return SimpleNamespace(
        title=titles[0],
        titles=titles,
        count=len(series),
        series=[each for each in series if len(each.y)],
        legend=[each.name for index, each in enumerate(series) if index not in hidden],
        x_range=x_range,
        y_range=y_range,
        plot=[float(_value(plot, f"layout/manualLayout/{size}") or 1) for size in "wh"],
        picture=picture and package.get(picture),
    )


def _series(element, axes):
    def values(name):
        found = [np.nan] * int(_value(element, f"{name}//ptCount") or 0)
        for point in _find(element, f"{name}//pt"):
            found[int(point.get("idx"))] = point[0].text if name == "cat" else float(point[0].text)
        return found

    group, lines = element.getparent(), _find(element, "spPr/ln")
    x, y = values("xVal") or values("cat"), np.array(values("yVal") or values("val"))
    return SimpleNamespace(
        name=_find(element, "tx/v")[0].text,
        kind=group.tag.rpartition("}")[2],
        side=_value(axes[_find(group, "axId")[1].get("val")], "axPos"),
        x=x,
        y=y,
        spots=np.array(x) + 1j * y if _find(element, "xVal") else None,
        color=_value(element, "spPr//srgbClr") or _value(element, "marker//srgbClr"),
        width=int(lines[0].get("w", 0)) / 12_700,
        marker=_value(element, "marker/symbol"),
        labels=[text.text for text in _find(element, "dLbls/dLbl//t")],
    )
