"""Numbers as spreadsheets write them: decimal commas, grouped thousands and currency signs."""

from __future__ import annotations

import re

from pbverify.errors import InputError
from pbverify.files.listing import Row
from pbverify.model.numbers import shown

_UNUSUAL = re.compile(r"[^\d./eE+-]")
_CURRENCY = re.compile("[$€£¥₹]")
_SIGN = re.compile(rf"^{_CURRENCY.pattern}\s*|(?<=^-){_CURRENCY.pattern}|\s*{_CURRENCY.pattern}$")
_STYLES = {
    mark: re.compile(rf"[+-]?(?:[1-9]\d?\d?(?:[{group}]\d{{3}})+|\d*)(?:[{mark}]\d+)?(?:[eE][+-]?\d+)?")
    for mark, group in ((".", r",\s'\u2019"), (",", r".\s'\u2019"))
}


def with_decimal_points(rows: list[Row], separator: str) -> tuple[list[Row], list[str]]:
    """The rows with every cost and fee in our notation, and any remark on that.

    "1,234" and "1.234" can each be a whole number. They are read as decimals where nothing in the file
    speaks against it, and never as thousands.
    """
    texts = {text for row in rows for text in row[3:] if text and not text.isdigit()}
    if separator != ";" and not _UNUSUAL.search("/".join(texts)):
        return rows, []
    if len(signs := set(_CURRENCY.findall("".join(texts)))) > 1:
        raise InputError(f"the numbers are in different currencies: {', '.join(sorted(signs))}")
    readings = {text: _readings(text) for text in texts}
    marks = {mark for found in readings.values() if len(found) == 1 for mark in found}
    unclear = {text for text, found in readings.items() if len(set(found.values())) > 1}
    if not marks and separator == ";" and any("," in text for text in unclear):
        marks = {","}
    notes: list[str] = []
    for line, text in ((row[0], text) for row in (rows if unclear else ()) for text in row[3:]):
        if text not in unclear:
            continue
        mark, other = ",." if "," in text else ".,"
        if other in marks or (mark == "," and not marks):
            decimal, whole = readings[text][mark], readings[text][other]
            raise InputError(
                f"line {line}: {shown(text)} could be {whole} or {decimal}; "
                "use decimal points throughout and no thousands separator"
            )
        if separator == ";" and not marks and not notes:
            notes.append(f"line {line}: the point in {text} is read as a decimal point")
        readings[text] = {mark: readings[text][mark]}
    fixed = {text: new for text, found in readings.items() for new in found.values() if new != text}
    if fixed:
        rows = [(line, u, v, fixed.get(cost, cost), fixed.get(fee, fee)) for line, u, v, cost, fee in rows]
    return rows, notes


def setting_with_points(key: str, text: str) -> str:
    """The reward "7,5" and the bias "0,5" in our notation. No bias is 0, so that comma separates nothing."""
    if key.lower() == "bias":
        return re.sub(r"(?:^|(?<=[, ])|(?<=\.\.))0,(?=\d)", "0.", text)
    readings = list(_readings(text).values())
    return readings[0] if key.lower() == "reward" and len(readings) == 1 else text


def _readings(text: str) -> dict[str, str]:
    """For each decimal mark with which `text` is a number, that number in our notation."""
    if _CURRENCY.search(text):  # accountants write 0 as "$ -"
        text = re.sub(r"\A-\Z", "0", _SIGN.sub("", text, count=1))
    return {
        mark: re.sub(rf"[^\d{mark}eE+-]", "", text).replace(mark, ".")
        for mark, style in _STYLES.items()
        if text and style.fullmatch(text)
    }
