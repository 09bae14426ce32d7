"""What a file holds beside what is read. Whatever could be a cost, a fee or a setting gets a note."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from string import ascii_letters
from typing import Any

from pbverify.errors import InputError
from pbverify.files.names import COSTS, SETTINGS, is_numeric, listed, not_read, plain
from pbverify.model.bias import MODELS
from pbverify.model.numbers import exact, shown

Attributes = Mapping[str, Any]

FEE_WORDS = ("toll", "tolls", "penalty", "penalties", "surcharge")  # the paper's other words for a fee

# The numbers that Graphviz, Gephi, Cytoscape, yEd, igraph, pandas and networkx keep for their own use.
_BOOKKEEPING = re.compile(
    r"(?:edge|node|su|p)?id|key|index|unnamed\d*|(?:shared)?(?:name|interaction)|(?:node)?label|timeset"
    r"|selected|hidden|(?:un)?directed|type|multigraph|hierarchic|\w*version|date|year|seed|nodes|edges"
    r"|[xyzk]|pos|bb|(?:x|head|tail)?lp|l?width|l?height|\w*(?:size|color|sep|arrow)|penwidth|minlen"
    r"|label(?:angle|distance)|dpi|ratio|pad|margin|peripheries|sides|skew|rotate|orientation|scale|group"
    r"|start|maxiter|overlap|splines|constraint|concentrate|compound|center"
)
_PAPERS_WORDS = re.compile(r"^[br]$|^beta|bias|reward|prize|cost|fee(?![dlt])|toll|penalt|surcharge")
_WITH_UNIT = re.compile(r"\d[\d.,/]* ?[a-zA-Z]{1,7}")
_END_WORDS = re.compile(r"(?:source|start|origin|root|target|sink|goal|end|destination)(?:s|node|id)?")


def users_own(names: Collection[str]) -> list[str]:
    """`names` without a tool's bookkeeping. "r" and "b" are a colour only beside "g"."""
    colour = ("r", "g", "b") if "g" in names else ()
    return [name for name in names if name not in colour and not _BOOKKEEPING.fullmatch(plain(name))]


def rival_costs(edges: Iterable[Attributes], names: Iterable[str], cost: str) -> list[str]:
    """The attributes among `names` that could as well be the cost, and that give another one."""
    rivals = [name for name in names if name != cost and plain(name) in COSTS]
    return [name for name in rivals if any(_differ(data.get(name), data.get(cost)) for data in edges)]


def rival_notes(cost: str, rivals: Collection[str]) -> list[str]:
    return [f"the cost is {shown(cost)}, and not {listed(rivals)}; --cost chooses"] if rivals else []


def numbers_under(records: Iterable[Attributes], names: Collection[str]) -> list[str]:
    """Those of `names` under which some record holds a number other than 0.

    Under a word of the paper's, as in "toll": "2 EUR", the number may stand anywhere in the value.
    """
    open_names = set(users_own(names))
    telling = {name for name in open_names if _PAPERS_WORDS.search(plain(name))}
    found: list[str] = []
    for record in records:
        if not open_names:
            break
        for name, value in record.items():
            if name in open_names and (_holds_number(value) or (name in telling and _has_digit(value))):
                open_names.remove(name)
                found.append(name)
    return found


def refuse_other_fees(numeric: Iterable[str]) -> None:
    for name in numeric:
        if plain(name) in FEE_WORDS:
            raise not_read(name, "fee")


def node_notes(nodes: Collection[Attributes]) -> list[str]:
    numeric = numbers_under(nodes, set().union(*nodes))
    where = "costs and fees go on edges, and the reward on the graph"
    return [f"numbers on nodes are ignored: {listed(numeric)}; {where}"] if numeric else []


def graph_notes(ignored: Attributes, nodes: Collection[str]) -> list[str]:
    """On the graph's attributes that are not settings."""
    doubtful = dict.fromkeys(numbers_under([ignored], ignored))
    for name, value in ignored.items():
        if plain(name) == "mode" and value in MODELS:
            raise not_read(name, "model")
        if isinstance(value, str) and value in nodes and _END_WORDS.fullmatch(plain(name)):
            doubtful[name] = None
    return [f"ignored: {listed(doubtful)}; the settings are {', '.join(SETTINGS)}"] if doubtful else []


def _has_digit(value: object) -> bool:
    return re.search("[1-9]", str(value)) is not None


def _holds_number(value: object) -> bool:
    if isinstance(value, dict):  # as in "params": {"reward": 9}
        return any(plain(key) in (*SETTINGS[2:], *FEE_WORDS, "fee", "cost", "beta") for key in value)
    if not isinstance(value, str):
        return False
    return is_numeric(value := bare_number(value)) and bool(value.strip("0.,"))


def bare_number(text: str) -> str:
    """The number in "np.float64(0.5)", "Decimal('0.5')" or "Fraction(1, 2)", as networkx writes them."""
    call = text.endswith(")") and re.fullmatch(
        r"(?i)(?:Fraction|Decimal|(?:np|numpy)\.\w+)\('?([^,']*)'?(?:, *(\d+))?\)", text
    )
    return "/".join(filter(None, call.groups())) if call else text


def _differ(rival: object, cost: object) -> bool:
    if rival == cost or not isinstance(rival, str) or " + " in rival:  # we label an edge "cost + fee"
        return False
    if _WITH_UNIT.fullmatch(rival):
        rival = rival.rstrip(ascii_letters + " ")
    if not is_numeric(rival := bare_number(rival)):
        return False
    try:
        return exact(rival) != exact(bare_number(str(cost)))
    except InputError:
        return True
