"""What pooling the rows of a file would mix: species, kinds of length, sexes, or parts with their total."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from lfjax._core.errors import InputError
from lfjax._io.assembly.account import Log, quoted, some
from lfjax._io.assembly.groups import BLANK, EVERY, groups_in
from lfjax._io.assembly.hints import where_option
from lfjax._io.assembly.tally import Tally
from lfjax._io.layouts.block import Block
from lfjax._io.layouts.matrices import sum_of_others
from lfjax._io.values import names, words
from lfjax._io.values.kinds import Kind, kind

# Headers that mean the species if the column holds words.
_FISH = words.split(
    "fish fishname nombre pez recurso peixe poisson jenis ikan fisch fisk vis pesce ryba animal organism "
    "genus gattung komoditas"
)
_ABOUT_SPECIES = re.compile(
    "(type|val|validity|catch|captura|capture|total|category|categoria|cat|grade|reccode)$"
    "|^(target|bycatch|standardspecies)|objetivo|cible"
)
_SCIENTIFIC = re.compile("validaphia|scientific|cientific|latin|sciname")
_KIND = frozenset(words.split("type typ tipo code method metodo methode measure measurement meas art jenis"))
_MEASURE = re.compile("(l|len)typ.?|meas(ure|urement)?(type|code)?|medida|mesure|mess(art|methode|ung)")
_MOST_GROUPS = 30  # more values than this, under a header that says nothing, are remarks or tags
_MOST_SPECIES, _MOST_KINDS = 5000, 8


def species_columns(block: Block, used: Collection[int]) -> list[int]:
    """The columns that name a species, by their header or by their values."""
    free = [j for j in range(len(block.names)) if j not in used]
    found = [j for j in free if _is_headed_species(block, j)]
    found.sort(key=lambda j: block.roles[j] != "species")
    if any(len(groups_in(block, j, block.rows)[0]) > 1 for j in found):
        return _without_synonyms(block, found)
    unsure = [j for j in free if block.roles[j] in (None, "id", "sample", "species", "count", "weak_length")]
    unsure = [
        j for j in unsure if j not in found and not re.search("^target|bait", words.key(block.names[j]))
    ]
    named = [j for j in unsure if _holds(block, j, names.is_species)]
    return _without_synonyms(block, named + found)


def check(block: Block, used: Collection[int], rows: np.ndarray, log: Log) -> None:
    """Refuse to pool several species or kinds of length unasked, and say which other groups are pooled."""
    species = species_columns(block, used)
    asked = _asked(block)
    coded = [j for j in range(len(block.names)) if j in species or _is_headed_species(block, j)]
    for j in species if not asked.intersection(coded) else []:
        if len(found := groups_in(block, j, rows)[0]) > 1:
            raise InputError(
                f"{block.name} has {len(found):,} species in {block.title(j)}: {some(map(quoted, found))}. "
                f"Choose one with {_choice(block, j, found)}, split them with read_groups (lfjax batch), "
                f"or pool them with the value {EVERY!r}."
            )
    for j in (j for j in range(len(block.names)) if j not in {*asked, *used, *species}):
        measure = _names_a_measure(block.names[j]) and len(block.used(j)) <= _MOST_KINDS
        worded = _has_few_words(block, j) and (not block.roles[j] or block.mostly(j, names.is_measure))
        if not (block.roles[j] == "group" or j in coded or measure or worded):
            continue
        found, group = groups_in(block, j, rows)
        stated = [name for name in found if name != BLANK]
        listing, choice = some(map(quoted, found), 4), _choice(block, j, found)
        kinds = _nearly_all(found, group, names.is_measure)
        if len(kinds) > 1 and block.roles[j] != "group":
            raise InputError(
                f"{block.name} has {len(kinds)} kinds of length in {block.title(j)}: {listing}. Choose one "
                f"with {_choice(block, j, kinds)}, or convert the others first. The value {EVERY!r} pools "
                "them as they are."
            )
        if len(stated) > 1 and measure:
            text = f"{block.title(j)} differs between rows ({listing}), so the lengths may not be comparable."
            log.warn("mixed_length_types", f"{text} They were pooled; {choice} keeps one kind.")
        elif (
            block.roles[j] is None and not coded and len(_nearly_all(found, group, names.may_be_species)) > 1
        ):
            text = f"{block.title(j)} may name species: {listing}."
            log.warn("mixed_species", f"{text} They were pooled; {choice} keeps one.")
        elif len(found) > 1 and (block.roles[j] == "group" or j in coded or _is_grouping(block, j, stated)):
            log.notes.append(f"Pooled over {block.title(j)}: {listing}.")


def without_totals(block: Block, used: Collection[int], tally: Tally, log: Log) -> Tally:
    """The tally without a group such as "Both", whose counts are those of the other groups added up."""
    if tally.binned is False or tally.raising is not None or not tally.rows.size:
        return tally
    for j in (j for j in range(len(block.names)) if j not in used):
        if block.roles[j] != "group" and not (block.roles[j] is None and _has_few_words(block, j)):
            continue
        found, group = groups_in(block, j, tally.rows)
        totals = np.bincount(group, tally.counts)
        if 3 <= len(found) <= _MOST_GROUPS and np.isclose(2 * totals.max(), totals.sum()):
            sample = tally.sample if tally.times is not None else 0
            cell = np.unique(sample * len(tally.labels.low) + tally.label, return_inverse=True)[1]
            sums = np.array([np.bincount(cell, tally.counts * (group == k)) for k in range(len(found))])
            if (total := sum_of_others(sums)) is not None:
                log.notes.append(
                    f"Left out as totals: the rows where {block.title(j)} is {quoted(found[total])}."
                )
                fields = ("label", "sample", "counts", "rows")
                return replace(tally, **{name: getattr(tally, name)[group != total] for name in fields})
        summed = [name for name in found[:_MOST_GROUPS] if words.is_sum(name)]
        if summed and len(found) > 1 and j not in _asked(block):
            text = f"The rows where {block.title(j)} is {quoted(summed[0])} were added to the others"
            log.warn(
                "totals_differ", f"{text}, which they may hold. Choose with {_choice(block, j, summed)}."
            )
    return tally


def _is_headed_species(block: Block, j: int) -> bool:
    key = words.key(block.names[j])
    if block.roles[j] == "species":
        return not _ABOUT_SPECIES.search(key)
    return key in _FISH and block.mostly(j, lambda text: len(text) > 2 and not re.search(r"\d", text))


def _without_synonyms(block: Block, found: list[int]) -> list[int]:
    """A valid scientific name in every row outranks a column that has several codes for one such name."""
    exact = [j for j in found if _SCIENTIFIC.search(words.key(block.names[j]))]
    exact = [j for j in exact if BLANK not in groups_in(block, j, block.rows)[0]]
    if not exact or len(found) < 2:
        return found
    sizes = {j: len(groups_in(block, j, block.rows)[0]) for j in found}
    most = max(sizes[j] for j in exact)
    return [j for j in found if sizes[j] <= most or "stock" in words.tokens(block.names[j])]


def _has_few_words(block: Block, j: int) -> bool:
    """Whether a column holds words, and few enough of them to be groups."""
    worded = block.mostly(j, lambda text: kind(text) == Kind.TEXT and ":" not in text)
    return worded and len(set(block.peek(j))) <= _MOST_GROUPS and len(block.used(j)) <= 2 * _MOST_GROUPS


def _holds(block: Block, j: int, test: Callable[[str], bool]) -> bool:
    """Whether most of a column's rows pass a test, with few enough values for them to be groups."""
    if not any(map(test, block.peek(j))) or len(block.used(j)) > _MOST_SPECIES:
        return False
    found, group = groups_in(block, j, block.rows)
    stated = np.array([name != BLANK for name in found])
    passing = np.array([test(name) for name in found])
    enough = 2 * passing.sum() >= stated.sum() and 2 * passing[group].sum() >= stated[group].sum()
    return bool(enough and stated.sum() > 1)


def _asked(block: Block) -> set[int]:
    """The columns by which the user has chosen rows."""
    return {block.named(name, "where") for name in block.hints.where or {}}


def _nearly_all(found: list[str], group: np.ndarray, test: Callable[[str], bool]) -> list[str]:
    """The groups that pass a test, if they hold nine tenths of the rows that are not blank."""
    sizes = np.bincount(group, minlength=len(found)) * [name != BLANK for name in found]
    passing = np.array([name != BLANK and test(name) for name in found], dtype=bool)
    return [found[k] for k in np.flatnonzero(passing)] if sizes[passing].sum() >= 0.9 * sizes.sum() else []


def _is_grouping(block: Block, j: int, stated: list[str]) -> bool:
    return block.roles[j] is None and 1 < len(stated) <= min(_MOST_GROUPS, block.rows.size / 2)


def _names_a_measure(header: str) -> bool:
    """Whether a header is one such as "Length type" or "Tipo de talla"."""
    parts = words.tokens(header)
    measured = any(words.role(word) == "length" or word == "medida" for word in parts if word != "size")
    return (measured and not _KIND.isdisjoint(parts)) or bool(_MEASURE.fullmatch(words.key(header)))


def _choice(block: Block, j: int, found: list[str]) -> str:
    return where_option(block.names[j] or j + 1, next((name for name in found if name != BLANK), BLANK))
