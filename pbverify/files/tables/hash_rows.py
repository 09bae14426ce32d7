"""Rows that start with "#": "#1 draft,review,10" is an edge, and "#s,a,5" one that is commented out."""

from __future__ import annotations

from pbverify.files.listing import Row


def with_hash_rows(rows: list[Row], hashed: list[Row], *, numbered: bool) -> tuple[list[Row], list[str]]:
    """Only the names elsewhere tell which rows are edges, so each guess has a note.

    `hashed` are the rows that have the shape of an edge. With `numbered`, their first cell is no node.
    """
    if not hashed:
        return rows, []
    if numbered and not rows:
        return hashed, []
    heads = {row[2] for row in rows}
    nodes = heads.union(row[1] for row in rows)
    named = heads.union(row[2] for row in hashed)
    # A source that starts with "#" shows by a row whose head no other edge leads to.
    orphans = nodes - heads - {"s"}
    sources = {u for _, u, v, *_ in hashed if v in orphans and u.lstrip("# ") not in nodes and u.strip("# ")}
    edges, guessed, skipped = [], [], []
    for row in hashed:
        number, tail, head = row[:3]
        bare = tail.lstrip("# ")
        if tail in named and not numbered:
            edges.append(row)
        elif numbered or tail in sources:
            edges.append(row)
            guessed.append(number)
        elif bare and (head in nodes or bare in nodes or not tail.startswith("# ")):
            skipped.append(number)
    notes = [
        f"line {lines[0]}{f' (and {len(lines) - 1} more)' * (len(lines) > 1)} starts with '#' and is {fate}"
        for lines, fate in (
            (guessed, "read as an edge, not as a comment"),
            (skipped, "skipped as a comment, though it looks like an edge"),
        )
        if lines
    ]
    return sorted(rows + edges) if edges else rows, notes
