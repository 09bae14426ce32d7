"""Plain text as LaTeX, with each formula between backticks set as mathematics."""

from __future__ import annotations

import re

from pbverify.report.pictures.tikz import GREEK, escaped
from pbverify.report.screen import FORMULA

_RELATIONS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne", "==": "=", "->": r"\to"}
_SIGNS = _RELATIONS | {"*": r"\cdot", "{": r"\{", "}": r"\}", "'": "{}'", ",": r",\allowbreak"}
_NAMES = {name: f"\\{name}" for name in GREEK.split()} | {"inf": r"\infty", "infinity": r"\infty"}
_KEYWORDS = ("and", "or", "not", "if", "then", "else", "in", "for", "over")
_TOKEN = re.compile(r"\d+(?:\.\d+)?|\w+|[<>!=]=|->|\*\*|\s+|.", re.DOTALL)
_LETTER = r"(?<![\w'.-])[b-zB-HJ-Z](?![\w'-]|\.\w)"  # on its own it is a variable, unless it is a, A or I
_SYMBOL = re.compile(rf"(\b(?:alpha|beta|delta|epsilon|kappa|mu|tau)\b|[<>!]=|->|{_LETTER})")


def prose(text: str) -> str:
    r"""`text` for a paragraph.

    >>> print(prose("100% sure: `(2 - b) alpha/b >= x_1^(n - 1)`"))
    100\% sure: $(2 - b)\,\alpha/b \ge x_{1}^{n - 1}$
    """
    pieces = FORMULA.split(" ".join(text.split()))
    return "".join(f"${_math(piece)}$" if i % 2 else _words(piece) for i, piece in enumerate(pieces))


def _words(text: str) -> str:
    pieces = _SYMBOL.split(text)
    joined = "".join(f"${_math(piece)}$" if i % 2 else escaped(piece) for i, piece in enumerate(pieces))
    # A bracket could open an optional argument. A lone hyphen or apostrophe makes no ligature.
    return re.sub(r"([-'])\{\}(?!\1)", r"\1", joined).replace("[", "{[}").replace("]", "{]}")


def _math(formula: str) -> str:
    return _sequence(_TOKEN.findall(formula.strip())) or "{}"


def _sequence(tokens: list[str]) -> str:
    set_, i = "", 0
    while i < len(tokens):
        token, end = tokens[i], i + 1
        if token in ("^", "**"):
            start = end + (tokens[end : end + 1] == [" "])
            end = _exponent_end(tokens, start)
            bracketed = tokens[start : start + 1] == ["("] and _closing(tokens, start) == end
            inner = tokens[start + 1 : end - 1] if bracketed and tokens[end - 1] == ")" else tokens[start:end]
            set_ = f"{set_.rstrip()}^{{{_sequence(inner)}}}"
        elif token == " ":
            before, after = tokens[i - 1], "".join(tokens[end : end + 1])
            product = (before == ")" or _is_value(before)) and (after == "(" or _is_value(after))
            set_ += r"\," if product else " "
        else:
            piece = _token(token)
            set_ += " " + piece if piece[0].isalpha() and re.search(r"\\[a-zA-Z]+$", set_) else piece
        i = end
    return set_


def _exponent_end(tokens: list[str], i: int) -> int:
    """Where the exponent that starts at `i` ends: after a sign, a value or call, and its own exponent."""
    i += tokens[i : i + 1] == ["-"]
    i += i < len(tokens) and _is_value(tokens[i])
    if tokens[i : i + 1] == ["("]:
        i = _closing(tokens, i)
    after = i + (tokens[i : i + 1] == [" "])
    if tokens[after : after + 1] in (["^"], ["**"]):
        return _exponent_end(tokens, after + 1 + (tokens[after + 1 : after + 2] == [" "]))
    return i


def _closing(tokens: list[str], start: int) -> int:
    depth = 0
    for i in range(start, len(tokens)):
        depth += (tokens[i] == "(") - (tokens[i] == ")")
        if not depth:
            return i + 1
    return len(tokens)


def _is_value(token: str) -> bool:
    return bool(re.match(r"\w", token)) and token not in (*_KEYWORDS, "min", "max")


def _token(token: str) -> str:
    if token in _KEYWORDS:
        return r"\operatorname{not}" if token == "not" else rf"\mathrel{{\mathrm{{{token}}}}}"
    if token in ("min", "max"):
        return f"\\{token}"
    if known := _SIGNS.get(token) or _NAMES.get(token):
        return known
    if re.fullmatch(r"[\d.]+|[a-zA-Z()<>=+/|:;!-]", token, re.ASCII):
        return token
    if indexed := re.fullmatch(r"([a-zA-Z]+)_([a-zA-Z]|[0-9]+)", token):
        return f"{_token(indexed[1])}_{{{indexed[2]}}}"
    if token.isascii() and token.isalnum():
        return rf"\mathit{{{token}}}"
    return rf"\textit{{{escaped(token)}}}" if _is_value(token) else rf"\textup{{{escaped(token)}}}"
