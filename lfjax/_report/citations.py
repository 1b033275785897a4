"""The papers behind the steps of a report. The paper behind a way of fitting growth is its `Method`'s."""

import re
from dataclasses import dataclass, field

_BOOK = "In Pauly and Morgan (eds), Length-based methods in fisheries research. ICLARM Conf. Proc. 13"
PAPERS = {
    "seasons": "Somers, I.F. 1988. On a seasonally oscillating growth function. Fishbyte 6(1): 8-11.",
    "catch_curve": "Pauly, D. 1983. Length-converted catch curves: a powerful tool for fisheries research in "
    "the tropics (Part I). Fishbyte 1(2): 9-13.",
    "yield": "Beverton, R.J.H. and S.J. Holt. 1957. On the dynamics of exploited fish populations. Fish. "
    "Invest. Lond. Ser. II 19.",
    "wetherall": "Wetherall, J.A., J.J. Polovina and S. Ralston. 1987. Estimating growth and mortality in "
    f"steady-state fish stocks from length-frequency data. {_BOOK}: 53-74.",
    "lbspr": "Hordyk, A.R., K. Ono, J.D. Prince and C.J. Walters. 2016. A simple length-structured model "
    "based on life history ratios and incorporating size-dependent selectivity: application to spawning "
    "potential ratios for data-poor stocks. Can. J. Fish. Aquat. Sci. 73: 1787-1799.",
    "ices": "ICES. 2015. Report of the fifth workshop on the development of quantitative assessment "
    "methodologies based on life-history traits, exploitation characteristics and other relevant parameters "
    "for data-limited stocks (WKLIFE V). ICES CM 2015/ACOM:56.",
    "froese": "Froese, R. 2004. Keep it simple: three indicators to deal with overfishing. Fish and "
    "Fisheries 5: 86-91.",
    "maturity": "Froese, R. and C. Binohlan. 2000. Empirical relationships to estimate asymptotic length, "
    "length at first maturity and length at maximum yield per recruit in fishes, with a simple method to "
    "evaluate length frequency data. J. Fish Biol. 56: 758-773.",
    # The formulas for M, by the start of their names.
    "pauly1980": "Pauly, D. 1980. On the interrelationships between natural mortality, growth parameters, "
    "and mean environmental temperature in 175 fish stocks. J. Cons. CIEM 39: 175-192.",
    "then2015": "Then, A.Y., J.M. Hoenig, N.G. Hall and D.A. Hewitt. 2015. Evaluating the predictive "
    "performance of empirical estimators of natural mortality rate using information on over 200 fish "
    "species. ICES J. Mar. Sci. 72: 82-92.",
    "hamel2022": "Hamel, O.S. and J.M. Cope. 2022. Development and considerations for application of a "
    "longevity-based prior for the natural mortality rate. Fish. Res. 256: 106477.",
    "hoenig1983": "Hoenig, J.M. 1983. Empirical use of longevity data to estimate mortality rates. Fish. "
    "Bull. 81: 898-903.",
}
_AUTHORS_AND_YEAR = re.compile(r"(?:^|: )([^:]+?)[.,]? \(?((?:1[89]|20)\d\d)\b")


@dataclass
class References:
    """The works that a text has cited so far."""

    cited: set[str] = field(default_factory=set)

    def __call__(self, *works: str) -> str:
        """Cite works in the text, as " (Pauly and David 1981)". A work is a whole reference, or is empty."""
        self.cited.update(filter(None, works))
        names = "; ".join(map(in_text, filter(None, works)))
        return names and f" ({names})"


def in_text(reference: str) -> str:
    """The authors and year of "Surname, A. and B. Other. 1981. Title"; or all of any other form."""
    found = _AUTHORS_AND_YEAR.search(reference)
    if found is None:
        return reference.rstrip(".")
    authors, year = found.groups()
    leading, _, last = authors.partition(" and ")
    first = leading.partition(",")[0]
    if last and "," in re.sub(r", ([A-Z]\.-?)+", "", leading, count=1):
        return f"{first} et al. {year}"
    return f"{first} and {last.split()[-1]} {year}" if last else f"{first} {year}"
