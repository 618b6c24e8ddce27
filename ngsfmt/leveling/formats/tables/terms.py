"""The columns of the tables of runnings and of marks, and the other names they go by."""

from functools import partial

from ngsfmt.io.tabular import units
from ngsfmt.io.tabular.units import LENGTH, TEMPERATURE, TEMPERATURE_DIFFERENCE
from ngsfmt.io.tabular.vocabulary import Term, Vocabulary
from ngsfmt.leveling.model import Marks, Runnings

POINT_NAMES = (
    "mark name, bench mark, bm, designation, point name, station name, point, station, point id, "
    "station id, mark id, point number, point no, pt, pt no, pt id, sta, stn, name, punkt, punto, "
    "ponto, punt, repère, matricule, id"
)
HEIGHT_NAMES = (
    "orthometric height, ortho height, elevation, elev, reduced level, rl, known height, "
    "published height, navd88 height, ht, altitude, höhe, hoehe, cota, hoogte, h, z"
)
# What only a level book has.
READING_NAMES = "bs, fs, b/s, f/s, backsight reading, back reading, fore reading, ar, av"

_OBSERVATIONS = f"{READING_NAMES}, backsight, foresight, from, to, meas type"
leveling_table = partial(Vocabulary, subject="leveling", telltales=_OBSERVATIONS)
_running, _mark = partial(Term.of, Runnings), partial(Term.of, Marks)


def _end(name: str, synonym: str, translations: str, last_resort: str) -> Term:
    """The column of the mark at one end of a running."""
    nouns = ("mark", "point", "station", "bench mark", "bm", "id", "name", "pt", "sta", "stn")
    compounds = ", ".join(f"{word} {noun}" for word in (name, synonym) for noun in nouns)
    synonyms = f"{compounds}, station {name}, point {name}, {translations}"
    return Term(name, "text", synonyms, last_resort=last_resort)


def _summed_sights(side: str, short: str) -> str:
    spelt_out = f"{side} distance, {side} length, {side}sight distance, {side}sight length"
    return f"{spelt_out}, {short} distance, {short} dist"


DH = _running(
    "dh_m",
    "delta h, height difference, elevation difference, height diff, elevation diff, elev diff, "
    "difference in height, difference in elevation, difference of elevation, diff elev, "
    "delta height, delta elevation, delta elev, level difference, observed dh, measured dh, "
    "observed height difference, observed difference, h diff, diff h, dz, delta z, dénivelée, "
    "dénivelé, höhenunterschied, hoehenunterschied, desnivel, hoogteverschil, dislivello, "
    "превышение, difference, diff",
    LENGTH,
)
WHEN = (
    Term("date", "moment", "observation date, obs date, date observed, start date, fecha"),
    Term("start", "moment", "start time, started, begin, begin time, date time, timestamp, time"),
    Term("end", "moment", "end time, ended, finish, finish time, finished, stop, stop time"),
    _running("utc_offset_h", "", units.HOURS),
)
# Columns of Runnings that say how a running was observed, whatever table they stand in.
CONDITIONS = (
    _running("line", "line name, line id, line no, line number, level line"),
    _running("order", "order and class, order class, order/class"),
    _running("rejected", "reject, is rejected, excluded, exclude, omit"),
    _running("rejection_reason", "reason"),
    _running("kind"),
    _running("observer", "observed by, operator, surveyor"),
    _running("rod_excess_mm_per_m", "excess", units.RATIO),
    _running("rod_temp_c", "rod temperature, invar temp", TEMPERATURE),
    _running(
        "rod_standard_temp_c",
        "rod standard temperature, standard temp, standardization temperature, calibration temp",
        TEMPERATURE,
    ),
    _running("rod_expansion_per_c", "expansion, expansion coefficient", units.EXPANSION),
    _running("collimation_mm_per_m", "collimation error", units.RATIO),
    _running("delta_t_c", "dt, temperature difference", TEMPERATURE_DIFFERENCE),
    _running("predicted_delta_t_c", "predicted dt", TEMPERATURE_DIFFERENCE),
    _running("air_temp_c", "air temperature, temperature, temp", TEMPERATURE),
    _running("start_temp_c", "start temperature", TEMPERATURE),
    _running("end_temp_c", "end temperature", TEMPERATURE),
    _running("sun", "sun code"),
    _running("wind", "wind code"),
    _running("level", "level id"),
    *map(_running, ("rod_1", "rod_2", "digital", "double_simultaneous")),
    _running("start_height_m", "", LENGTH),
    _running("field_line"),
)
RUNNINGS = leveling_table(
    "table of runnings",
    (
        _end("from", "start", "von, de, desde, van, от", "start, begin, origin"),
        _end("to", "end", "nach, bis, vers, hasta, naar, до", "end, finish, destination, à"),
        DH,
        _running(
            "length_km",
            "section length, running length, distance, dist, len, longueur, länge, laenge, "
            "strecke, distancia, afstand, длина, l",
            LENGTH,
            typical=(0.03, 10),
        ),
        _running(
            "sigma_mm",
            "standard deviation, std dev, st dev, standard error, std error, std err, sd, std",
            LENGTH,
            typical=(0.05, 40),
        ),
        _running(
            "setups", "number of setups, no of setups, num setups, n setups, setup count, turns"
        ),
        _running("back_m", _summed_sights("back", "bs"), LENGTH),
        _running("fore_m", _summed_sights("fore", "fs"), LENGTH),
        _running("longest_sight_m", "max sight, maximum sight, max sight length", LENGTH),
        *WHEN,
        *CONDITIONS,
    ),
    (("from", "to", "dh_m"),),
    unless="back point",
)
MARKS = leveling_table(
    "table of marks",
    (
        Term("mark", "text", POINT_NAMES, last_resort="pid"),
        _mark("lat_deg", "latitude, latitud, breite", units.ANGLE),
        _mark("lon_deg", "longitude, long, lng, longitud", units.ANGLE),
        _mark("position_step_deg", "", units.ANGLE),
        _mark("height_m", HEIGHT_NAMES, LENGTH),
        _mark("height_source"),
        _mark("field_height_m", "field elevation", LENGTH),
        _mark("fixed", "fix, is fixed, held, hold, constrained"),
        _mark("order", "order and class, order class, order/class, vert order, vertical order"),
        _mark("gravity_mgal", "surface gravity, g", units.GRAVITY),
        _mark("pid", "ngs pid"),
        _mark("spsn", "ssn, serial number"),
        _mark("structure"),
    ),
    (("mark",),),
    unless=_OBSERVATIONS,
)
