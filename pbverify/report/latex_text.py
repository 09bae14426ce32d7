"""Text as LaTeX. What stands between backticks is a formula, and each of its signs has a LaTeX spelling."""

from __future__ import annotations

import re
import string

from pbverify.report.pictures.tikz import GREEK, escaped
from pbverify.report.screen import FORMULA

_SPELLINGS = {sign: sign for sign in "()[]<>=+/|;!.-" + string.ascii_letters}
_SPELLINGS |= {"<=": r"\le ", ">=": r"\ge ", "!=": r"\ne ", "->": r"\to ", "*": r"\cdot ", "inf": r"\infty "}
_SPELLINGS |= {"{": r"\{", "}": r"\}", "'": "{}'", ",": r",\penalty999 ", " ": r"\,", "d_beta": r"d_\beta "}
_SPELLINGS |= {word: rf"\{word} " for word in (*GREEK.split(), "min", "max")}
_SPELLINGS |= {word: rf"\mathrel{{\mathrm{{{word}}}}}" for word in ("and", "or", "if", "else")}
_SPELLINGS |= {"not": r"\operatorname{not}", ":": r"\colon "}
_SIGN = re.compile(r"\^(?:\w+|\([^()]*\))| ?(?:[<>!]=|->|[<>=+-]) ?|\w+|.")


def prose(text: str) -> str:
    r"""`text` for a paragraph.

    >>> print(prose("100% sure: `(2 - b) alpha/b >= x^2`"))
    100\% sure: $(2-b)\,\alpha /b\ge x{}^{2}$
    """
    pieces = FORMULA.split(" ".join(text.split()))
    return "".join(f"${_SIGN.sub(_spelt, x)}$" if i % 2 else _words(x) for i, x in enumerate(pieces))


def _words(text: str) -> str:
    # A bracket could open an optional argument.
    return escaped(text).replace("[", "{[}").replace("]", "{]}")


def _spelt(found: re.Match[str]) -> str:
    sign = found[0].strip() or " "
    if sign[0] == "^" and sign[1:]:
        return f"{{}}^{{{_SIGN.sub(_spelt, sign[1:].strip('()'))}}}"
    if sign in _SPELLINGS or (sign.isascii() and sign.isdigit()):
        return _SPELLINGS.get(sign, sign)
    return rf"\textit{{{escaped(sign)}}}"
