"""Small invented files, and ways to look at what was read from them."""

STARNET = """\
# An invented loop
.UNITS Meters
E A 100.000 ! 'brass disk
C B 5000.0 6000.0 101.2
L A-B 1.2345 410.5
L B-C -0.5000 380.0 0.0008 # by the river
DB A
DM B 0-0-0 400.1 90-00-10
DE
L C-A -0.7340 520.25
"""

MGL = """\
# 101-01-09001 101-01-09002 03.02.2021 09.45 512.40 1.25010 1001.1 -2.0 6 8 2 3 1000 "tæt trafik"
# 101-01-09002 101-01-09001 03.02.2021 10.20 509.80 -1.25040 1001.2 0.0 6
# 101-01-09002 G.M.12 04.02.2021 13.05 120.00 0.00000 1002.1 4.5 2 3 1 2 500
"""

GAMA = """\
<?xml version="1.0"?>
<gama-local xmlns="http://www.gnu.org/software/gama/gama-local">
<network>
<parameters sigma-apr="2"/>
<points-observations>
<point id="A" z="100" fix="z"/>
<point id="B" z="101" adj="z"/>
<point id="C" adj="xyz"/>
<height-differences>
<dh from="A" to="B" val="1.2345" dist="4"/>
<dh from="B" to="C" val="-0.5" stdev="0.8" dist=".25"/>
<dh from="C" to="A" val="-0.734" stdev="1.5"/>
</height-differences>
</points-observations>
</network>
</gama-local>
"""

GPX = """\
<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">
<metadata><name>Reconnaissance</name></metadata>
<wpt lat="40.001" lon="-105.002"><ele>1620.5</ele><name>A</name></wpt>
<wpt lat="40.004" lon="-105.001"><name><![CDATA[B & <1>]]></name></wpt>
<trk><name>Drive</name><trkseg><trkpt lat="40" lon="-105"/></trkseg></trk>
</gpx>
"""

GEOJSON = """\
{"type": "FeatureCollection", "features": [
{"type": "Feature", "properties": {"mark": "A", "height_m": 100.0, "order": "1-II"},
 "geometry": {"type": "Point", "coordinates": [-105.002, 40.001]}},
{"type": "Feature", "properties": {"Name": "B"},
 "geometry": {"type": "Point", "coordinates": [-105.001, 40.004, 101.5]}},
{"type": "Feature", "geometry": null, "properties":
 {"from": "A", "to": "B", "dh_m": 1.2345, "length_km": 0.41, "date": "2024-05-31", "start_s": 3600}}
]}
"""


def sheet(
    pid="ZZ0001",
    name="Q 1",
    height="NAVD 88 ORTHO HEIGHT -  1000.000 (meters)     3280.83  (feet) ADJUSTED",
    order="FIRST     CLASS II",
    position="NAD 83(1986) POSITION- 40 30 36.     (N) 105 15 00.     (W)   SCALED",
):
    """A datasheet of a mark that does not exist."""
    rows = [
        f" {'*' * 71}",
        f"  DESIGNATION -  {name}",
        f"  PID         -  {pid}",
        "                         *CURRENT SURVEY CONTROL",
        f"* {position}",
        "* NAD 83(2011) ELLIP HT-   984.000 (meters)        (06/27/12)   ADJUSTED",
        f"* {height}",
        "  MODELED GRAVITY -    979,812.5   (mgal)                       NAVD 88",
        f"  VERT ORDER      -  {order}",
        "                          SUPERSEDED SURVEY CONTROL",
        "  NAVD 88 (06/15/91)  999.950  (m)         3280.67   (f) SUPERSEDED  1 1",
        "'DESIGNATION - AS STAMPED, * 5 (meters) FROM THE ROAD",
    ]
    return "1    National Geodetic Survey\n" + "".join(f" {pid}{row}\n" for row in rows)


def cells(table, *names):
    """These columns of each row."""
    return [tuple(row[name] for name in names) for row in table]


def noticed(survey):
    """The rule and line of each notice."""
    return [(notice.rule, notice.line) for notice in survey.notices]
