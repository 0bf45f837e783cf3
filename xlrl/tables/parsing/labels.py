"""Whether the planner's own header or label stands over figures that a plan could depend on."""

import re

from xlrl.tables.parsing.currencies import SIGN

_FIGURE = re.compile(
    r"cost(?! ?cent| ?code)|price|\brate|\brent|\bfee|charge|freight|"
    r"tariff|wage|\btax|duty|revenue|capacit|demand|"
    rf"volume|return|quantit|\bqty|distance|\bper\b|/|%|\b(?-i:{SIGN})\b|[$€£¥]",
    re.I,
)
# The last word of a header over codes, dates, remarks, or facts that no model uses.
_NO_FIGURE = re.compile(
    r"id|no|nr|number|code|key|ref|index|idx|#|row|line|page|rank|order|version|rev|revision|"
    r"zip|zip\d|zipcode|postcode|plz|phone|fax|gln|ean|sku|"
    r"year|fy|quarter|month|week|date|period|start|end|since|opened|built|updated|"
    r"tier|zone|priority|class|category|group|cluster|segment|cent(er|re)|"
    r"notes?|remarks?|comments?|description|address|population|pop|elevation|altitude"
)


def is_figure_word(label: str) -> bool:
    return bool(_FIGURE.search(label))


def is_no_figure(label: str) -> bool:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|\(.*\)", " ", label).casefold()
    words = re.findall(r"[^\W\d_]+|#", spaced)
    return bool(words and _NO_FIGURE.fullmatch(words[-1]) and not is_figure_word(label))
