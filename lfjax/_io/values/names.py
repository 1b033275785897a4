"""What the values in a column name: species, sexes, or ways of measuring length."""

import re

from lfjax._io.values import words

_SEXES = {
    "female": (
        "f fem female females hembra hembras femea femeas femelle femelles betina w weibchen weiblich "
        "femmina femmine vrouw vrouwtjes hunn hona samica samice ♀ самка самки 雌"
    ),
    "male": (
        "m male males macho machos jantan mannchen mannlich maschio maschi man mannetjes hann hane samiec "
        "samce ♂ самец самцы 雄"
    ),
    # H is hembra or hermaphrodite, J is jantan or juvenile, B is betina or berried.
    "other": (
        "u i h j b un unk uns unknown unsexed undetermined indet ind indeterminate indeterminado "
        "indeterminados indetermine indetermines imm immature immatures juv juvenile juveniles juvenil "
        "adult adults adultos berried ovigerous hermaphrodite unbestimmt"
    ),
}
_SEX_OF = {word: sex for sex, spellings in _SEXES.items() for word in spellings.split()}
_COUNTING = {"n", "no", "nb", "num", "number", "count", "freq", "of", "de", "jumlah", "anzahl", "total"}
_MEASURES = frozenset(
    words.split(
        "tl fl sl lt lf ls lh le lp lfl ljfl efl cfl pcl pafl pal ml dml cl cw dw fork standard total mantle "
        "carapace precaudal preanal furcal horquilla estandar padrao zoologico fourche standar cagak baku "
        "totale totallange standardlange gabellange gesamtlange gl ct cf cp cz pt pb width ancho"
    )
)
_LENGTH_WORDS = words.split("length len longitud largo talla comprimento longueur panjang lange a la de")
_COMMON = frozenset(
    words.split(
        "albacore anchovy barbel barracuda bass bigeye bluefin bluegill bonito bream bullhead burbot carp "
        "catfish char chinook chub clam cockle cod coho crab crappie croaker cuttlefish dab dace darter "
        "dogfish drum eel emperor flounder goby grayling grouper gurnard haddock hake halibut herring ling "
        "lobster mackerel marlin megrim menhaden minnow monkfish mullet mussel octopus oyster parrotfish "
        "perch pike plaice pollack pollock pout prawn rabbitfish ray redfish roach rockfish rudd ruffe "
        "saithe salmon sardine sardinella scad scallop sculpin seabass seabream shad shark shiner shrimp "
        "skate skipjack smelt snapper sockeye sole sprat squid sturgeon sucker sunfish swordfish tench "
        "tilapia trevally trout tuna turbot walleye whitefish whiting wrasse yellowfin zander anchoa "
        "anchoveta atun bacalao besugo boqueron caballa calamar camaron congrio corvina dorada gamba jurel "
        "langosta lenguado lisa lubina merluza mero pargo pulpo robalo salmonete sardina trucha atum "
        "bacalhau camarao carapau cavala linguado pescada polvo sardinha tainha anchois cabillaud chinchard "
        "crevette eglefin hareng maquereau merlan merlu morue plie rouget thon truite bandeng cakalang kakap "
        "kembung kerapu layang lemuru nila selar tembang tenggiri teri tongkol udang aal barsch brasse "
        "dorsch flunder forelle hecht hering kabeljau karpfen lachs makrele plotze rotauge schellfisch "
        "scholle sprotte baars haring kabeljauw schar schol snoek tong wijting abborre gadda hyse kolja "
        "makrell sei sild sill torsk acciuga nasello orata spigola triglia dorsz sledz szprot треска сельдь "
        "окунь щука лещ судак пикша минтаи"
    )
)
# "Merluza austral" is a fish, but "Crab pot" and "Trout Lake" are not: English puts the noun last.
_NOUN_FIRST = words.split(
    "atun atum camaron congrio jurel kakap kerapu lenguado merluza mero pargo sardina thon udang"
)
_GENERA = frozenset(
    words.split(
        "abra alosa anguilla clupea coryphaena engraulis esox gadus lepomis limanda lota molva morone mugil "
        "oreochromis perca platessa raja salmo sander sarda sardina sardinella scomber sepia seriola solea "
        "tilapia tinca umbrina"
    )
)
_BINOMIAL = re.compile(r"([A-Z](?:[a-z]{2,}|[A-Z]{2,}|\.)|[a-z]{3,})[ _.]?(?<![A-Za-z])([A-Za-z]{3,}|sp)\b.*")
_LATIN_GENUS = re.compile(r".{3,}([^o]us|[^e]is|ops|ys|ax|yx|odon|[^i]um|ella|soma|stoma)")
_PLAINLY_LATIN = re.compile(r".{3,}((at|ic|os|in|ul|ell|ur|ter)us|ensis|alis|aris|oides|ceps)")
_LATIN_EPITHET = re.compile(r".{2,}([^o]us|[^aeo]is|ae|ii|ops|ax|yx|ceps|oides|[ca]ens)|spp?")


def sex(text: str) -> str | None:
    """Whether a label such as "Hembras" or "n_male" is "female", "male" or some "other" kind of animal."""
    parts = [word for word in words.tokens(text) if word not in _COUNTING] or [text.strip()[:1]]
    return (
        _SEX_OF.get(parts[0]) if len(parts) == 1 and (parts[0].islower() or not parts[0].isascii()) else None
    )


def is_measure(text: str) -> bool:
    """Whether a value names a way of measuring length: "TL", "fork", "Standard length"."""
    parts = words.tokens(re.sub(r"(?<=\b\w)\.", "", text))  # T.L.
    parts = tuple(word for word in parts if word not in _LENGTH_WORDS and not words.is_unit(word))
    return 0 < len(parts) < 3 and _MEASURES.issuperset(parts)


def is_species(text: str) -> bool:
    """Whether a value is plainly a scientific name, or the common name of an animal that is fished."""
    if found := _BINOMIAL.fullmatch(text):
        genus, epithet = found[1].lower(), found[2].lower()
        signs = bool(_LATIN_EPITHET.fullmatch(epithet)) + bool(
            _LATIN_GENUS.fullmatch(genus) and epithet[-1] in "aeiosmrx"
        )
        # Only a scientific name is written "Aaa bbb". In any other case it must not be a person or a place.
        signs += (found[1].istitle() and found[2].islower()) + bool(_PLAINLY_LATIN.fullmatch(epithet))
        if genus in _GENERA or (genus == epithet and found[2].islower()) or signs > 1:
            return True
    parts = words.tokens(text)
    return 0 < len(parts) <= 3 and (parts[-1] in _COMMON or parts[0] in _NOUN_FIRST)


def may_be_species(text: str) -> bool:
    """Whether a value has the form of a scientific name, or of FAO's three-letter codes."""
    form = r"[A-Z]{3}|[A-Z](?:[a-z]{2,}[ _]|\. ?)[a-z]{3,}(?:[aio]|um|[aeo]s|ns|[eo]r|[ei]x)"
    return (
        bool(re.fullmatch(form, text))
        or is_species(text)
        or (text.isupper() and is_species(text.capitalize()))
    )
