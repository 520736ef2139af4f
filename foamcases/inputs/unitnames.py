"""The units that espfoam knows, and their products and ratios.

pint would do this, but it takes half of the second in which the quick commands must answer, reads
"bbl" as the 31.5-gallon beer barrel, and "Hz" as rad/s. Here an angle is a dimension, so a supply
frequency is never taken for a shaft's speed.
"""

import functools
import math
import re
import unicodedata
from dataclasses import dataclass

_BASE = ("m", "kg", "s", "rad", "K")
_DERIVED = {  # each from those above it
    "mm мм": (1e-3, "m"), "cm см": (1e-2, "m"), "km км": (1e3, "m"), "um μm мкм": (1e-6, "m"),
    "meter metre meters metres mts metro metros м": (1, "m"), "in inch inches": (0.0254, "m"),
    "mlc mcl mLC MLC mCL": (1, "m"),
    "ft foot feet pies pés фут": (12, "in"), "usft ftUS": (1200 / 3937, "m"),
    "mMD mTVD mKB mRKB mRT mSS mMSL mTVDSS метрах": (1, "m"),
    "ftMD ftTVD ftKB ftRKB ftRT ftSS ftTVDSS": (1, "ft"),
    "кг": (1, "kg"), "g г": (1e-3, "kg"), "lb lbm lbs": (0.45359237, "kg"),
    "t т tonne tonnes тонна тонну тн": (1e3, "kg"),
    "sec secs seg second seconds segundo с сек": (1, "s"),
    "min minute minutes minuto мин хв": (60, "s"),
    "h hr hrs hour hours hora ч час год": (3600, "s"),
    "d D day days j jour dia día sut сут сутки доба добу": (86400, "s"), "Hz Гц": (1, "1/s"),
    "deg dega degree degrees grados graus град градусы градусах": (math.pi / 180, "rad"),
    "radian radians": (1, "rad"),
    "rev r U об tr": (2 * math.pi, "rad"), "rpm RPM": (1, "rev/min"), "rps": (1, "rev/s"),
    "degC C К degС": (1, "K"), "degF F degR": (5 / 9, "K"),
    "L l lt lts liter litre liters litres litro litros л": (1e-3, "m3"), "cc mL ml мл": (1, "cm3"),
    "gal gallon gallons galones USgal usgal": (231, "in3"),
    "bbl bbls bl bls BBL STB stb rb RB barrel barrels barriles barris барр": (42, "gal"),
    "bpd BPD bfpd BFPD blpd BLPD bopd BOPD bwpd BWPD stbd STBD": (1, "bbl/d"),
    "gpm GPM USgpm USGPM usgpm": (1, "gal/min"), "gph GPH": (1, "gal/h"),
    "igpm IGPM Igpm": (4.54609, "L/min"), "mgd MGD": (1e6, "gal/d"), "cfs CFS": (1, "ft3/s"),
    "lps LPS": (1, "L/s"), "lpm LPM": (1, "L/min"), "lph LPH": (1, "L/h"),
    "cmh CMH": (1, "m3/h"), "sm Sm SM": (1, "m"),
    "ppg PPG": (1, "lb/gal"), "pcf PCF": (1, "lb/ft3"),
    "scf SCF cf CF": (293.15 / 288.706, "ft3"),  # 60 °F, as at 20 °C
    "Mscf mscf MSCF Mcf mcf MCF kscf": (1e3, "scf"),
    "MMscf mmscf MMSCF MMcf mmcf MMCF": (1e6, "scf"),
    "N Н": (1, "kg m/s2"), "lbf": (9.80665, "lb m/s2"), "kgf кгс кГс кГ": (9.80665, "N"),
    "Nm Нм": (1, "N m"), "mN": (1e-3, "N"), "mNm": (1e-3, "N m"),
    "Pa pascal pascals Па": (1, "N/m2"), "dPa дПа": (0.1, "Pa"),
    "mPa мПа": (1e-3, "Pa"), "kPa кПа": (1e3, "Pa"), "MPa МПа": (1e6, "Pa"),
    "bar bara бар": (1e5, "Pa"), "mbar": (100, "Pa"), "psi psia psid PSI PSIA": (1, "lbf/in2"),
    "atm атм": (101_325, "Pa"), "ат ата ata ksc": (1, "kgf/cm2"),
    "mWC": (9806.65, "Pa"), "cmWC": (0.01, "mWC"), "mmWC": (1e-3, "mWC"),
    "ftWC": (0.3048, "mWC"), "inWC": (0.0254, "mWC"),
    "dyn dyne dynes dina dinas дин дн": (1e-5, "N"),
    "P poise Пз": (0.1, "Pa s"), "cP cp CP cps cPs centipoise сП сПз": (1e-3, "Pa s"),
    "St stokes": (1e-4, "m2/s"), "cSt cst CST centistokes сСт": (1e-6, "m2/s"),
    "J Дж": (1, "N m"), "kJ кДж": (1e3, "J"), "Btu BTU btu": (1055.05585262, "J"),
    "kcal ккал": (4186.8, "J"),
    "W watt watts Вт": (1, "N m/s"), "kW KW kilowatt kilowatts кВт": (1e3, "W"),
    "hp HP bhp BHP horsepower": (550, "lbf ft/s"), "cv CV лс": (75, "kgf m/s"),
}  # fmt: skip
_OF_WATER = r"h[2₂][o0]|w\.? ?[cg]|aq|of water(?: column)?|water column|of h2o"
_OF_METRIC_WATER = (
    r"c\.? ?(?:d\.? ?)?a|c\.?e|w\.?s|water|(?:de )?(?:columna de |coluna de )?[aá]gua|d['’]eau"
    r"|вод(?:\.|яного)? ?ст(?:олба)?|в\.? ?ст|[нh][2₂][оo]"
)
_WATER_COLUMNS = {
    "mWC": ("m|м|met(?:er|re|ro)s?", _OF_METRIC_WATER), "cmWC": ("cm|см", _OF_METRIC_WATER),
    "mmWC": ("mm|мм", _OF_METRIC_WATER), "ftWC": ("ft|feet|foot", "water"),
    "inWC": ("in|inch|inches", "wc"),
}  # fmt: skip
_LATIN, _CYRILLIC = "aceopxykmtABCEHKMOPTX", "асеорхукмтАВСЕНКМОРТХ"
_PHRASES = (  # names that would be taken for products
    *(
        (rf"(?i)\b(?:{length})[. _]{{0,2}}(?:{_OF_WATER}|{more})\b\.?", name)
        for name, (length, more) in _WATER_COLUMNS.items()
    ),
    (r"(?i)^(m|ft|feet|met(?:er|re)s) (?:of (?:liquid|fluid|oil)|lc|r?kb|rt|md|tvd)$", r"\g<1>"),
    (r"(?i)^(m|ft),? (?:ss|tvdss|subsea|bsl|(?:below |b)?msl|below sea level)$", r"\g<1>"),
    (r"^м\.? ?ст\.? ?ж(?:идк(?:ости)?)?\.?$", "м"),
    (r"(?i)\bsm(?=\^?[2²])|(?<=\bg/)sm", "cm"),  # см, in Latin letters
    (r"(?i)\b(?:kg[fs]|кгс)/(?:cm|см)\^?[2²]", "ат"),
    (r"\bл\. ?с\b\.?", "лс"), (r"(?i)\bUS (?=g)", "US"), (r"(?i)\b(imp|uk)\.? ?gpm", "igpm"),
    (r"\bb/d\b", "bpd"), (r"(?i)\bsq\.? ?(ft|in|cm|m)\b", r"\g<1>2"), (r" per ", "/"),
    (r"\b(?:cu|куб)\.? ?(ft|m|м)\b", r"\g<1>3"), (r"(?<=[^\W\d])\.$|(?<=\w)\.(?=/)", ""),
    (r"^m3p?(?=(h|hr|d|day|s)$)", "m3/"), (r"^kgm3$", "kg/m3"),
    (r"^(?:per |/|reciprocal |inverse )(?=s)", "1/"), (r"^m Pa(?=[ .·*]?s$)", "mPa"),
    (r"\bcubic (met(?:er|re)s?|feet|m|ft)\b", r"\g<1>3"),
    (r"(?<=ft)\.(?=[2²])", ""), (r" por ", "/"),
)  # fmt: skip
_LOOSE = (  # what engineers write for something else
    (r"\blbs?\b", "lbf"), (r"\bkg\b", "kgf"), (r"\bкг\b", "кгс"),
    (r"^[DdДд](?=/(?:cm|см))", "dyn"), (r"^(?:1/c|c\^?[-⁻][1¹])$", "1/s"),
    (r"^(?:1/min|(?:min|мин)\^?[-⁻][1¹])$", "rpm"),
)  # fmt: skip
_FACTOR = re.compile(r"([*/])(100)?([^\W\d_]+)(?:\*\*(-?\d))?")


@dataclass(frozen=True)
class Unit:
    """A size in SI, and the powers of m, kg, s, rad and K."""

    size: float
    powers: tuple[int, ...]


@functools.lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit | None:
    """Return the unit that the text names, in Latin or Cyrillic letters, or None.

    >>> parse_unit("мПа·с") == parse_unit("mPa s") == parse_unit("mPa.s")
    True
    """
    return _product(_phrased(text), _names())


def is_water_column(text: str) -> bool:
    """Whether the text names a height of water, which is a pressure.

    >>> is_water_column("м вод. ст."), is_water_column("m of liquid")
    (True, False)
    """
    return _phrased(text).strip() in _WATER_COLUMNS


def unmixed(text: str) -> str:
    """Put each word in one alphabet, if Latin and Cyrillic letters that look alike are mixed.

    >>> unmixed("1/ceк") == "1/сек"
    True
    """
    if not re.search("[а-яА-Я]", text):
        return text

    def word(found: re.Match[str]) -> str:
        cyrillic = found[0].translate(str.maketrans(_LATIN, _CYRILLIC))
        latin = found[0].translate(str.maketrans(_CYRILLIC, _LATIN))
        whole = [cyrillic] * (not re.search("[a-zA-Z]", cyrillic)) + [latin] * latin.isascii()
        known = [each for each in (found[0], *whole) if each in _names()]
        return (known or [found[0]] * (found[0] in whole) or whole or [found[0]])[0]

    return re.sub("[a-zA-Zа-яА-Я]+", word, text)


def _phrased(text: str) -> str:
    text = unmixed(text[:60])
    for phrase, name in _PHRASES:
        text = re.sub(phrase, name, text)
    return text


def loose_readings(text: str) -> list[Unit]:
    """Return what else the text may mean. Only its dimension can tell which is meant.

    So kg/cm2 and lb/100ft2 hold forces, D/cm2 is in dynes, and J/kg·K is J/(kg·K).
    """
    text = unmixed(text)
    top, _, bottom = text.partition("/")
    texts = [f"{top}/({bottom})", *(re.sub(*pair, text) for pair in _LOOSE)]
    return [unit for each in texts if (unit := parse_unit(each))]


@functools.cache
def _names() -> dict[str, Unit]:
    names = {name: Unit(1.0, tuple(int(name == base) for base in _BASE)) for name in _BASE}
    for spellings, (size, definition) in _DERIVED.items():
        unit = _product(definition, names)
        assert unit, definition
        names |= dict.fromkeys(spellings.split(), Unit(size * unit.size, unit.powers))
    return names


def _inverted(product: str) -> str:
    """Return what multiplies by the inverse of a product."""
    return "/" + re.sub(r"(?<!\*)\*(?!\*)|/", lambda sign: "*" if sign[0] == "/" else "/", product)


def _product(text: str, names: dict[str, Unit]) -> Unit | None:
    text = (
        unicodedata.normalize("NFKC", text.replace("º", "°")).replace("°", "deg").replace("−", "-")
    )
    text = re.sub(r"(?<=[^\W\d])(?:\^|\*\*)?(-?\d)", r"**\1", text.strip())
    text = re.sub(r"\s*/\s*", "/", text).replace("100 ", "100")
    text = re.sub(
        r"\s*[·⋅∙•×.]\s*|\s+\*\s+|\s+|(?<=Pa)(?=s)|(?<=\w)-(?=[^\W\d])|(?<=Па)(?=с)", "*", text
    )
    text = re.sub(r"^\(([^()]*)\)(?=/)", r"\1", text)
    text = re.sub(r"/\(([^()]*)\)", lambda under: _inverted(under[1]), text)
    text = text[1:] if text.startswith("1/") else "*" + text
    if _FACTOR.sub("", text):
        return None
    size, powers = 1.0, tuple(0 for _ in _BASE)
    for operator, hundred, name, written in _FACTOR.findall(text):
        if name not in names:
            return None
        sign = -1 if operator == "/" else 1
        power = sign * int(written or 1)
        size *= names[name].size ** power * (100.0**sign if hundred else 1)  # as in lbf/100 ft²
        powers = tuple(
            old + power * new for old, new in zip(powers, names[name].powers, strict=True)
        )
    return Unit(size, powers)
