"""Fingerprints as a manifest holds them, and what has changed since they were stored.

There an entry's digests stand in order of preference, and the first that is known on both sides
decides. An entry of ``null`` is never compared.
"""

import builtins
from collections.abc import Iterator, Mapping

from asvm_mesa.studies.fingerprint.functions import BYTECODE, SYNTAX
from asvm_mesa.studies.fingerprint.taking import (
    DEFINITION,
    VALUE,
    Entries,
    Fingerprint,
    take_fingerprint,
)

Stored = dict[str, dict[str, dict[str, str] | None]]  # by model or network function, then by label

_MOST_NAMED = 5


def to_store(now: Mapping[str, Fingerprint], was: Stored) -> Stored:
    """What ``was`` knows is kept, such as the digests under another Python."""
    stored: Stored = {}
    for owner, fingerprint in now.items():
        stored[owner] = kept = {}
        for label, entry in fingerprint.entries.items():
            old = was.get(owner, {}).get(label, {})
            if old is None or DEFINITION in old:
                kept[label] = old
            elif VALUE in entry:
                kept[label] = {VALUE: entry[VALUE]}
            else:
                kept[label] = dict(sorted((old | entry).items(), key=lambda x: x[0] != SYNTAX))
    return stored


def note_writes(stored: Stored, before: Mapping[str, Fingerprint]) -> bool:
    """Go by the definition of each value that has changed since, and say whether there was any.

    The runs did that, in a way that their source did not show, such as through an alias.
    """
    found = False
    for owner, (code, label, entries, _) in before.items():
        after = take_fingerprint(code, label).entries
        for name, entry in entries.items():
            has_moved = after.get(name, entry).get(VALUE) != entry.get(VALUE)
            if has_moved and DEFINITION in entry and VALUE in (stored[owner][name] or ()):
                stored[owner][name], found = {DEFINITION: entry[DEFINITION]}, True
    return found


def after_an_upgrade(was: Stored, now: Mapping[str, Fingerprint]) -> Stored:
    """Without the gallery's code, which a release may tidy while it keeps every seed's run.

    The gallery's constants stay, since a user may have set one.
    """
    kept = dict(was)
    for owner in was.keys() & now.keys():
        if ours := now[owner].of_the_gallery:
            users = now[owner].entries.keys() - ours
            kept[owner] = {label: old for label, old in was[owner].items() if label in users}
    return kept


def refuse_changes(was: Stored, now: Mapping[str, Fingerprint]) -> None:
    for owner, old in was.items():
        # The name of a function that makes networks ends in a digest of those.
        name = owner.partition("-")[0]
        heirs = [new for new in now if new not in was and new.partition("-")[0] == name]
        for heir in [owner] if owner in now else heirs[:1]:
            if changes := list(_changes(old, now[heir].entries)):
                more = len(changes) - _MOST_NAMED
                named = "; ".join(changes[:_MOST_NAMED]) + f"; and {more} more" * (more > 0)
                raise ValueError(f"the code of {name} has changed ({named})")


def _changes(was: Mapping[str, dict[str, str] | None], now: Entries) -> Iterator[str]:
    """A name that only one side has is mostly reached from one that has changed, which says more.

    By itself it is no change, since a cache may have gained a function, unless it hides a builtin
    or has taken another's place, as a table does once one of its settings is no number.
    """
    alone = {label: "new" for label in now if label not in was}
    alone |= {label: "gone" for label in was if label not in now and was[label] is not None}
    changes = [*_differences(was, now)]
    is_replaced = not changes and len(set(alone.values())) == 2
    yield from (f"{x} is {word}" for x, word in alone.items() if is_replaced or x in vars(builtins))
    yield from changes


def _differences(was: Mapping[str, dict[str, str] | None], now: Entries) -> Iterator[str]:
    for label, old in was.items():
        if old is None or (new := now.get(label)) is None:
            continue
        kind = next((kind for kind in old if kind in new), None)
        if kind and old[kind] == new[kind]:
            continue
        members = [
            f"{member} is {'new' if member in now else 'gone'}"
            for member in sorted(was.keys() ^ now.keys())
            if member.rpartition(".")[0] == label
        ]
        if members:
            yield from members
        elif kind == VALUE and "#" not in old[kind] + new[kind]:
            yield f"{label} was {old[kind]} and is {new[kind]}"
        elif kind is None and BYTECODE in new and not old.keys() & {VALUE, DEFINITION}:
            yield f"{label} has no source, so it can be compared only under {min(old)}"
        else:
            yield f"{label} differs"
