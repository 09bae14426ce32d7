"""Rewrite the tables of other tools as plain ones. Every line keeps its number."""

from __future__ import annotations

import re

from pbverify.files.tables.cells import SEPARATORS

TUPLE = r"\((?:[^()\n]|\([^()\n]*\))*+\)"

_PROBE = 10_000
_RULE = re.compile(r"(?m)^[ |+:]*+[-=]{2}[-= |+:]*+$|^ *+\|[ :]*+-[- |:]*+$")
_TUPLE_NODE = re.compile(rf"(?m)^(?:[^\s,#]+[ ,] ?)?(?=\([^)\n]*,){TUPLE}[ ,]")
_BEFORE_COST = re.compile(r"([^\w()\"'.]{1,8})\d[\d.e+-]*$")


def tidied(text: str) -> str:
    text = re.sub(r'\A"?sep=."?(?=\n)', "", text)  # a hint for Excel
    if text.startswith("% "):  # the comments of KONECT and MATLAB
        text = re.sub(r"(?m)^%(?!\S)", "#", text)
    if _RULE.search(text, 0, _PROBE):  # Markdown, or a database's console
        text = re.sub(r"(?m)^ *\|(.*)\| *$", r"\1", _RULE.sub("", text))
    if delimiter := _other_delimiter(text[:_PROBE]):
        return re.sub(r"(?m)^[^#\n].*", lambda line: line[0].replace(delimiter, "\t"), text)
    if _TUPLE_NODE.search(text, 0, _PROBE) and not re.search(r'["\t;|]', text):  # networkx quotes nothing
        return re.sub(rf"(?m)(?:^|(?<=[ ,])){TUPLE}(?=[ ,])", r'"\g<0>"', text)
    return text


def _other_delimiter(top: str) -> str | None:
    """networkx takes any string as its delimiter. It stands twice in each line, once before the cost."""
    lines = [line for line in top.split("\n")[:-1] or [top] if line and not line.startswith("#")]
    match = _BEFORE_COST.search(lines[-1][-200:]) if lines else None
    if not match or any(separator in match[1].strip(" ") for separator in SEPARATORS) or match[1].isspace():
        return None
    return match[1] if all(line.count(match[1]) == 2 for line in lines) else None
