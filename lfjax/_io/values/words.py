"""What headers mean, in English, Spanish, Portuguese, French, Indonesian, German and some other languages."""

import functools
import re
import unicodedata


def split(text: str) -> list[str]:
    """A vocabulary that is written as one string."""
    return text.split()


MISSING = frozenset(["", *split("na n/a n.a. nan nat null none <na> nd n.d. s/d - -- – — .")])
MISSING_CODES = (-1, -9, -99, -999, -9999)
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
        "cum acum kum cumul* acumul* kumul* prop proportion* duration distance factor subfactor "
        "mass gewicht vekt vikt waga вес масса alter leeftijd alder wiek возраст tiefe diepte reife* prozent "
        "anteil bemerkung* recorder sampler measurer initials crew bait"
    ),
    "count": (
        "count counts freq* frec* frek* frq number numbers numero* nombre nb nbr num n no nos f jumlah "
        "cantidad quantidade quantite quantity qty effectif* abundanc* abondance individuals individuos "
        "individus ejemplares conteo contagem ekor banyak* anzahl hlnoatlngt haufigkeit stuck stuckzahl "
        "jml qtd qtde aantal* antal antall conteggio liczba liczebnosc adet kpl "
        "количество численность 個体数 尾数 "
        "(hl|ca)?(n|no|nos|nb|num|number|numbers|count|freq)(at|per|by)(len|lngt|size)* "
        "(n|nb|num|no|noof|numberof|total)(fish|ind|indiv|individuals|caught|count) fishcount"
    ),
    "length": (
        "length* len lngt* lenght* midlength* totallength forklength standardlength talla* longitud "
        "longitudes largo comprimento* tamanho tamano taille* longueur* panjang ukuran size sizes sizeclass "
        "tl fl sl ml dml cw cl lt lf midpoint* lange laenge lunghezza "
        "(t|f|s|tot|total|fork|std|standard|body|shell|fish|carapace|mantle)(len|lgth|lngth|length) lgth "
        "(total|gesamt|standard|gabel|korper|fisch)la?e?nge langenklasse lengte* lengde* langd taglia "
        "dlugosc długosc pituus длина 体長 全長 尾叉長 体长 全长"
    ),
    "date": (
        "date dates datetime timestamp fecha* data tanggal tgl datum decimalyear sampledate fangdatum "
        "tarih дата 日付 日期"
    ),
    "year": "year years yr yy yyyy ano anos anio anho annee tahun thn jahr jaar anno rok год",
    "month": (
        "month months mon mo mth mnth mes meses mois bulan bln monat maand mese maned manad miesiac месяц"
    ),
    "day": "day dd dia jour hari dag giorno",
    "quarter": "quarter qtr trimestre triwulan kuartal quartal kwartaal",
    "species": (
        "species spp sp spec speccode specie especie* espece* spesies taxon taxa scientific* aphia* "
        "validaphiaid commonname stock jenisikan namaikan nombrecomun nomecomum nomcommun cientifico "
        "spp?(name|code|id) sciname latinname latin binomial faocode alphacode fischart* artname artnavn "
        "artnamn artkode artcode soort* vissoort gatunek laji druh вид 種名 魚種 物种 鱼种 tur loai "
        "esp codesp* tierart artnr artnummer svspp tsn worms* asfis* vernac* ilmiah "
        "(local|sc|spec|fisch|arten|trivial)name (nom|nome|nombre|nama)(local|lokal|vulgar|popular|daerah)"
    ),
    "group": (
        "sex sexo sexe gender kelamin site sitio station estacion estacao stasiun lokasi location locality "
        "localidad local lugar lieu area zone zona macrozona region sector port puerto porto gear arte engin "
        "petrecho alat fleet flota lake river state country survey "
        "geschlecht geslacht sesso kjønn kon płec пол "
        "gebiet standort gewasser fangart fanggerat vessel ship boat buque embarcacion kapal net"
    ),
    "sample": "sample muestra amostra echantillon sampel",
    "id": "id index idx row rowid record tag serial haul lance trip nomor ind individual specimen fish",
    "weak_length": (
        "l long class classes clase* classe* kelas bin bins mid mids interval* intervalo* selang marca "
        "tengah diameter diametro diametre width ancho largura largeur lebar height altura hauteur lower "
        "upper lo hi from to min max desde hasta inferior superior bawah atas pt lh ls le ct cf "
        "grosse groesse lgt (l|len)(class|bin|mid)"
    ),
    "weak_date": "time period* periodo periode waktu when t",
}
_NOT_MEASURED = set(
    split("type typ code method tipo meas vessel boat tow haul net trawl gear line trip day eslora")
)
_SEX = {"sex", "sexo", "sexe", "gender"}
_NUMBERED = set(split(f"{_ROLES['id']} {_ROLES['group']} {_ROLES['sample']} st stn")) - {"fish", "ind"}
_SUMS = (
    r"(sub|grand)?tott?a(l|ls|les|is|ux|le|li|al|lt)|sum|sums|suma|soma|somme|somma|summe|summa|jumlah|"
    r"tot|jml|sumatoria|(ins)?gesamt(ergebnis|summe|zahl)?|razem|ogolem|toplam|yhteensa|итого|всего|合計|合计|总计"
)
_SUMMARIES = (
    r"all|alle|tod[ao]s|tous|ensemble|semua|"
    r"mean|average|avg|promedio|media|moyenne|mittelwert|gemiddelde|rata|rerata|sd|median"
)
_TOTALS = re.compile(rf"\b({_SUMS}|{_SUMMARIES})\b|^(n|count|min|max|σ|∑)$")
_BARE_TOTAL = re.compile(rf"({_SUMS})\b.*|.*\b(sub)?total|({_SUMMARIES})( rata)?")
_PARTS = {
    "lower": {"lower", "low", "lo", "from", "min", "desde", "inferior", "inferieure", "inf", "bawah"},
    "upper": {"upper", "high", "hi", "to", "max", "hasta", "superior", "superieure", "sup", "atas"},
    "mid": set(split("mid ml midlength midlengths midpoint marca medio centre center tengah klassenmitte")),
}
_WEIGHT = re.compile(
    r"weight.*|wt|wgt|mass|pesos?|poids|berat|bobot|.*gewicht|vekt|vikt|vægt|waga|вес|масса|k?g"
)
# Where words meet without a space: "NoAtLen", "TLength", "TLmm".
_JOINTS = re.compile(r"[°º]|(?<=[A-Za-z][a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z](?![cm]m)[a-z]{2}|[cm]m\b)")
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
    text = _JOINTS.sub(" ", text[:200])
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
    if key(text) in ("art", "arten", "arter"):
        return "species"
    if len(words) > 1 and words[0] == "f" and _PATTERNS["length"].fullmatch(words[1]):
        return "length"  # the fork length, and not a frequency
    spellings = (*words, key(text))
    found = [name for name, pattern in _PATTERNS.items() if any(map(pattern.fullmatch, spellings))]
    if not found:
        return "weak_length" if unit(text) in ("mm", "cm") else None
    first = found[0]
    numbered = _NUMBERED.intersection(words) and "of" not in words[1:2]
    if first == "count" and (numbered or key(text) in ("fishno", "fishnumber")):
        return "id"  # "Haul number"
    if first == "species" and _SEX.intersection(words):
        return "group"  # "SpeciesSex"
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


def is_only_total(text: str) -> bool:
    """Whether a label is "Total" or "Total males", and not "Total weight" or the site "Punta Media"."""
    words = " ".join(tokens(text))
    other = role(text) in ("other", "length", "weak_length", "id")
    return len(text) < 60 and words != "all" and not other and bool(_BARE_TOTAL.fullmatch(words))


def is_sum(text: str) -> bool:
    """Whether a label is one word for a sum, and nothing else."""
    return bool(re.fullmatch(_SUMS, key(text)))


def is_weight(text: str) -> bool:
    """Whether a header is that of weights."""
    return any(map(_WEIGHT.fullmatch, tokens(text)))


def is_unit(text: str) -> bool:
    """Whether a cell holds nothing but a unit, of any quantity."""
    bare = fold(text).strip("()[] ")
    return bare in _UNIT_OF or bare in _OTHER_UNITS or (text[:1] in "([" and bare.isalpha())


def unit(text: str) -> str | None:
    """The unit of length that a text names. "m" and "in" count only at its end."""
    words = tokens(text)
    units = {_UNIT_OF[word] for word in words if word in _UNIT_OF and word not in ("m", "in")}
    if (
        not units and words[-1:] in (("m",), ("in",)) and not re.fullmatch(r"(.*\d.*)?M\W*", text[:200])
    ):  # males
        return words[-1]
    return units.pop() if len(units) == 1 and not {"dd", "yy", "yyyy"}.intersection(words) else None
