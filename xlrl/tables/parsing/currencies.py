"""Currency signs and codes."""

import re

from xlrl.tables.parsing.names import fold

_SIGNS = {
    "US$": "USD",
    "R$": "BRL",
    "A$": "AUD",
    "C$": "CAD",
    "S$": "SGD",
    "HK$": "HKD",
    "NT$": "TWD",
    "$": "USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP DOLLAR",
    "€": "EUR EURO",
    "£": "GBP EGP POUND",
    "¥": "JPY CNY RMB YEN YUAN",
    "元": "CNY RMB TWD HKD YUAN",
    "円": "JPY YEN",
    "₹": "INR RUPEE",
    "₩": "KRW WON",
    "₺": "TRY",
    "₽": "RUB",
    "₱": "PHP",
    "฿": "THB",
    "zł": "PLN",
    "Kč": "CZK",
    "kr": "SEK NOK DKK ISK",
}
CODES = {code for codes in _SIGNS.values() for code in codes.split() if len(code) == 3}
CODES |= {"AED", "CHF", "HUF", "IDR", "ILS", "MYR", "RON", "SAR", "VND", "ZAR"}
CODES |= {"BDT", "BGN", "KES", "KWD", "KZT", "LKR", "NGN", "PKR", "QAR", "RSD", "UAH"}
SIGN = "|".join(map(re.escape, [*_SIGNS, *sorted(CODES)]))


def same_currency(first: str, second: str) -> bool:
    """Whether two signs, codes or names can mean one currency."""
    meanings = [{*_SIGNS.get(x, "").split(), x.upper().removesuffix("S")} for x in (first, second)]
    return bool(meanings[0] & meanings[1]) or fold(first) == fold(second)
