"""What headers mean, in English, Spanish, Portuguese, French and Indonesian."""

import functools
import re
import unicodedata

MISSING = frozenset(
    {
        "",
        "na",
        "n/a",
        "n.a.",
        "nan",
        "nat",
        "null",
        "none",
        "<na>",
        "nd",
        "n.d.",
        "s/d",
        "-",
        "--",
        "–",
        "—",
        ".",
    }
)
_UNITS = {
    "mm": "mm millimetres millimeters millimetre millimeter milimetros milimeter",
    "cm": "cm centimetres centimeters centimetre centimeter centimetros sentimeter",
    "in": "in inch inches pulgadas",
    "m": "m metres meters metros",
}
_OTHER_UNITS = {"g", "kg", "n", "%", "#", "days", "weeks", "months", "years", "dias", "jours", "hari"}
_UNIT_OF = {word: unit for unit, spellings in _UNITS.items() for word in spellings.split()}

# The first role with a word in the header wins. A word that ends in * may begin a longer one.
_ROLES = {
    "sample_size": "samplesize",
    "unit": "unit units unidad* unidade* unite satuan lengthunit*",
    "other": (
        "weight* wt wgt peso poids berat bobot kg g biomass* age edad idade umur depth* profund* profondeur "
        "kedalaman temp* lat latitud* lon longitude mesh malla malha maille sweep* matur* madurez "
        "stage tkg "
        "gonad* comment* remark* notes observ* keterangan price effort percent* pct porcent* "
        "pourcent* persen* "
        "cumul* acumul* kumul* prop proportion* duration distance factor subfactor"
    ),
    "count": (
        "count counts freq* frec* frek* frq number numbers numero* nombre nb nbr num n no nos f jumlah "
        "cantidad quantidade quantite quantity qty effectif* abundanc* abondance individuals individuos "
        "individus ejemplares conteo contagem ekor banyak* anzahl hlnoatlngt"
    ),
    "length": (
        "length* len lngt* lenght* midlength* totallength forklength standardlength talla* longitud "
        "longitudes largo comprimento* tamanho tamano taille* longueur* panjang ukuran size sizes sizeclass "
        "tl fl sl ml dml cw cl lt lf midpoint* lange laenge lunghezza"
    ),
    "date": "date dates datetime timestamp fecha* data tanggal tgl datum decimalyear sampledate",
    "year": "year years yr yy yyyy ano anos anio anho annee tahun thn jahr",
    "month": "month months mon mo mes meses mois bulan bln monat",
    "day": "day dd dia jour hari",
    "quarter": "quarter qtr trimestre triwulan kuartal",
    "species": (
        "species spp sp spec speccode specie especie* espece* spesies taxon taxa scientific* aphia* "
        "validaphiaid commonname stock jenisikan namaikan nombrecomun nomecomum nomcommun cientifico"
    ),
    "group": (
        "sex sexo sexe gender kelamin site sitio station estacion estacao stasiun lokasi location locality "
        "localidad local lugar lieu area zone zona macrozona region sector port puerto porto gear arte engin "
        "petrecho alat fleet flota lake river country survey"
    ),
    "sample": "sample muestra amostra echantillon sampel",
    "id": "id index idx row rowid record tag serial haul lance trip nomor ind individual specimen fish",
    "weak_length": (
        "l long class classes clase* classe* kelas bin bins mid mids interval* intervalo* selang marca "
        "tengah diameter diametro diametre width ancho largura largeur lebar height altura hauteur lower "
        "upper lo hi from to min max desde hasta inferior superior bawah atas pt lh ls le ct cf"
    ),
    "weak_date": "time period* periodo periode waktu when t",
}
_NOT_MEASURED = set(
    [
        "type",
        "code",
        "method",
        "tipo",
        "vessel",
        "boat",
        "tow",
        "haul",
        "net",
        "trawl",
        "gear",
        "line",
        "trip",
        "day",
        "eslora",
    ]
)
_NUMBERED = set(_ROLES["id"].split() + _ROLES["group"].split() + _ROLES["sample"].split()) - {"fish", "ind"}
_TOTALS = re.compile(
    r"\b((sub|grand)?tott?a(l|ls|les|is|ux)|sum|sums|suma|soma|somme|jumlah|all|todos|mean|average|avg|"
    r"promedio|media|moyenne|rata|rerata|sd|median)\b|^(n|count|min|max|σ|∑)$"
)
_PARTS = {
    "lower": {"lower", "low", "lo", "from", "min", "desde", "inferior", "inferieure", "inf", "bawah"},
    "upper": {"upper", "high", "hi", "to", "max", "hasta", "superior", "superieure", "sup", "atas"},
    "mid": {
        "mid",
        "ml",
        "midlength",
        "midlengths",
        "midpoint",
        "marca",
        "medio",
        "centre",
        "center",
        "tengah",
    },
}
_PATTERNS = {
    role: re.compile("|".join(word.replace("*", ".*") for word in spellings.split()))
    for role, spellings in _ROLES.items()
}


def fold(text: str) -> str:
    """Lower case, without accents or invisible characters, and with single spaces."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(char for char in letters if unicodedata.category(char) not in ("Mn", "Cf"))
    return " ".join(text.casefold().split())


@functools.lru_cache(maxsize=4096)
def tokens(text: str) -> tuple[str, ...]:
    """The words and numbers of a header: "midLength_cm" gives mid, length, cm."""
    text = re.sub("[°º]", " ", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:200]))
    return tuple(re.findall(r"[^\W\d_]+|\d+", fold(text)))


def key(text: str) -> str:
    """A header for comparing: no case, accents, punctuation or unit of length."""
    words = tokens(re.sub(r"[(\[][^()\[\]]*[)\]]\s*$", "", text[:200])) or tokens(text)
    return "".join(word for word in words if word not in ("mm", "cm")) or "".join(words)


@functools.lru_cache(maxsize=4096)
def role(text: str) -> str | None:
    """What a column with this header holds, if its words say."""
    words = tokens(text)
    if not words or len(words) > 8:
        return None
    spellings = (*words, key(text))
    found = [name for name, pattern in _PATTERNS.items() if any(map(pattern.fullmatch, spellings))]
    if not found:
        return "weak_length" if unit(text) in ("mm", "cm") else None
    first = found[0]
    if first == "count" and (_NUMBERED.intersection(words) or key(text) in ("fishno", "fishnumber")):
        return "id"  # "Haul number"
    if first == "count" and "species" in found:
        return "species"  # "Nombre científico de la especie"
    if first in ("count", "unit") and "length" in found and unit(text):
        return "length"  # "Length frequency (cm)"
    if first == "length" and (
        _NOT_MEASURED.intersection(words) or ("sample" in words[:1] and "size" in words)
    ):
        return "other"
    return first


def limit(text: str) -> str | None:
    """Whether a header names the "lower", "mid" or "upper" point of a class."""
    return next((part for part, words in _PARTS.items() if words.intersection(tokens(text))), None)


def is_total(text: str) -> bool:
    """Whether a label is that of a total or another summary."""
    return len(text) < 60 and bool(_TOTALS.search(" ".join(tokens(text)) or text))


def is_unit(text: str) -> bool:
    """Whether a cell holds nothing but a unit, of any quantity."""
    bare = fold(text).strip("()[] ")
    return bare in _UNIT_OF or bare in _OTHER_UNITS or (text[:1] in "([" and bare.isalpha())


def unit(text: str) -> str | None:
    """The unit of length that a text names. "m" and "in" count only at its end."""
    words = tokens(text)
    units = {_UNIT_OF[word] for word in words if word in _UNIT_OF and word not in ("m", "in")}
    if not units and words[-1:] in (("m",), ("in",)) and text != "M":
        return words[-1]
    return units.pop() if len(units) == 1 and not {"dd", "yy", "yyyy"}.intersection(words) else None
