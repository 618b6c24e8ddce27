"""The columns of the tables of runnings and of marks, and the other names they go by."""

from functools import partial

from ngsfmt.io.tabular import units
from ngsfmt.io.tabular.units import LENGTH, TEMPERATURE, TEMPERATURE_DIFFERENCE
from ngsfmt.io.tabular.vocabulary import Term, Vocabulary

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
HEIGHTS_M = (-12_000, 12_000)
_AIR_C, _CODES, _SIGHTS_M = (-70, 70), (0, 2), (0, 1e7)


def _end(*words: str) -> str:
    nouns = ("mark", "point", "station", "bench mark", "bm", "id", "name", "pt", "sta", "stn")
    return ", ".join(f"{word} {noun}" for word in words for noun in nouns)


DH = Term(
    "dh_m",
    "number",
    "delta h, height difference, elevation difference, height diff, elevation diff, elev diff, "
    "difference in height, difference in elevation, difference of elevation, diff elev, "
    "delta height, delta elevation, delta elev, level difference, observed dh, measured dh, "
    "observed height difference, observed difference, h diff, diff h, dz, delta z, dénivelée, "
    "dénivelé, höhenunterschied, hoehenunterschied, desnivel, hoogteverschil, dislivello, "
    "превышение, difference, diff",
    LENGTH,
    HEIGHTS_M,
)
WHEN = (
    Term("date", "moment", "observation date, obs date, date observed, start date, fecha"),
    Term("start", "moment", "start time, started, begin, begin time, date time, timestamp, time"),
    Term("end", "moment", "end time, ended, finish, finish time, finished, stop, stop time"),
    Term("utc_offset_h", "number", "", units.HOURS, (-14, 14)),
)
# Columns of Runnings that say how a running was observed, whatever table they stand in.
CONDITIONS = (
    Term("line", "text", "line name, line id, line no, line number, level line"),
    Term("order", "text", "order and class, order class, order/class"),
    Term("rejected", "flag", "reject, is rejected, excluded, exclude, omit"),
    Term("rejection_reason", "text", "reason"),
    Term("kind"),
    Term("observer", "text", "observed by, operator, surveyor"),
    Term("rod_excess_mm_per_m", "number", "excess", units.RATIO, (-100, 100)),
    Term("rod_temp_c", "number", "rod temperature, invar temp", TEMPERATURE, (-70, 100)),
    Term(
        "rod_standard_temp_c",
        "number",
        "rod standard temperature, standard temp, standardization temperature, calibration temp",
        TEMPERATURE,
        _AIR_C,
    ),
    Term(
        "rod_expansion_per_c",
        "number",
        "expansion, expansion coefficient",
        units.EXPANSION,
        (-1000, 1000),
    ),
    Term("collimation_mm_per_m", "number", "collimation error", units.RATIO, (-100, 100)),
    Term("delta_t_c", "number", "dt, temperature difference", TEMPERATURE_DIFFERENCE, (-50, 50)),
    Term("predicted_delta_t_c", "number", "predicted dt", TEMPERATURE_DIFFERENCE, (-50, 50)),
    Term("air_temp_c", "number", "air temperature, temperature, temp", TEMPERATURE, _AIR_C),
    Term("start_temp_c", "number", "start temperature", TEMPERATURE, _AIR_C),
    Term("end_temp_c", "number", "end temperature", TEMPERATURE, _AIR_C),
    Term("sun", "number", "sun code", within=_CODES),
    Term("wind", "number", "wind code", within=_CODES),
    Term("level", "text", "level id"),
    Term("rod_1"),
    Term("rod_2"),
    Term("digital", "flag"),
    Term("double_simultaneous", "flag"),
    Term("start_height_m", "number", "", LENGTH, (-1e6, 1e6)),
    Term("field_line"),
)
RUNNINGS = leveling_table(
    "table of runnings",
    (
        Term(
            "from",
            "text",
            f"{_end('from', 'start')}, station from, point from, von, de, desde, van, от",
            last_resort="start, begin, origin",
        ),
        Term(
            "to",
            "text",
            f"{_end('to', 'end')}, station to, point to, nach, bis, vers, hasta, naar, до",
            last_resort="end, finish, destination, à",
        ),
        DH,
        Term(
            "length_km",
            "number",
            "section length, running length, distance, dist, len, longueur, länge, laenge, "
            "strecke, distancia, afstand, длина, l",
            LENGTH,
            (0, 20_000),
            typical=(0.03, 10),
        ),
        Term(
            "sigma_mm",
            "number",
            "standard deviation, std dev, st dev, standard error, std error, std err, sd, std",
            LENGTH,
            (1e-6, 1e6),
            typical=(0.05, 40),
        ),
        Term(
            "setups",
            "number",
            "number of setups, no of setups, num setups, n setups, setup count, turns",
            within=(0, 1e6),
        ),
        Term(
            "back_m",
            "number",
            "back distance, back length, backsight distance, "
            "backsight length, bs distance, bs dist",
            LENGTH,
            _SIGHTS_M,
        ),
        Term(
            "fore_m",
            "number",
            "fore distance, fore length, foresight distance, "
            "foresight length, fs distance, fs dist",
            LENGTH,
            _SIGHTS_M,
        ),
        Term(
            "longest_sight_m",
            "number",
            "max sight, maximum sight, max sight length",
            LENGTH,
            (0, 1e5),
        ),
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
        Term("lat_deg", "number", "latitude, latitud, breite", units.ANGLE, (-90, 90)),
        Term("lon_deg", "number", "longitude, long, lng, longitud", units.ANGLE, (-180, 360)),
        Term("position_step_deg", "number", "", units.ANGLE, (0, 1)),
        Term("height_m", "number", HEIGHT_NAMES, LENGTH, HEIGHTS_M),
        Term("height_source"),
        Term("field_height_m", "number", "field elevation", LENGTH, HEIGHTS_M),
        Term("fixed", "flag", "fix, is fixed, held, hold, constrained"),
        Term(
            "order", "text", "order and class, order class, order/class, vert order, vertical order"
        ),
        Term("gravity_mgal", "number", "surface gravity, g", units.GRAVITY, (970_000, 990_000)),
        Term("pid", "text", "ngs pid"),
        Term("spsn", "number", "ssn, serial number", within=(0, 99_999)),
        Term("structure"),
    ),
    (("mark",),),
    unless=_OBSERVATIONS,
)
