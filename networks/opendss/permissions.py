"""What a script may do. A command or an option that is not listed here is skipped."""

from networks.opendss.language import Word


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


# These build or solve the circuit in memory, and take no file.
PLAIN_COMMANDS = _names(
    "select enable disable open close reset calcvoltagebases setkvbase buildy init allocateloads makebuslist reduce "
    "reconductor setloadandgenkv reprocessbuses remove _initsnap _solvenocontrol _samplecontrols _docontrolactions "
    "_solvepflow"
)
# These only place buses. They run last, when all buses are known.
COORDINATE_COMMANDS = _names("buscoords latlongcoords setbusxy interpolate")

OPTIONS = _names(
    "type element class object circuit terminal bus hour sec time year frequency basefrequency defaultbasefrequency "
    "tolerance maxiterations miniterations maxcontroliter algorithm controlmode loadmodel loadmult genmult %growth "
    "normvminpu normvmaxpu emergvminpu emergvmaxpu allowduplicates zonelock voltagebases defaultdaily defaultyearly "
    "allocationfactors cfactors numallociterations cktmodel pricesignal pricecurve keeplist reduceoption keepload zmag "
    "%normal earthmodel longlinecorrection"
)

FILE_PROPERTIES = _names("csvfile sngfile dblfile pqcsvfile")
# An array is read from a file if it starts with one of these, as in `mult=(file=day.csv)`.
FILE_KEYS = ("file", "sngfile", "dblfile")

_WRITE_OR_LOAD = _names("debugtrace usermodel userdata shaftmodel shaftdata dynadll dynadata")
# The engine reads an action by its first letter. Of these classes, the other actions may save a file.
_HARMLESS_ACTIONS = {"loadshape": "n", "tshape": "", "priceshape": "", "monitor": "cr", "energymeter": "acr"}


def is_allowed(kind: str, word: Word) -> bool:
    """Of a property, given by its whole name."""
    if word.name == "action" and kind in _HARMLESS_ACTIONS:
        return word.value[0].lower() in _HARMLESS_ACTIONS[kind]
    return word.name not in _WRITE_OR_LOAD
