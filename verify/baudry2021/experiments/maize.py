"""The DSSAT experiment file for the paper's setting: rainfed maize with little nitrogen on shallow sand.

DSSAT reads by position. A column is as wide as its name in the header, with the spaces before that name.
"""

from collections.abc import Sequence

NAME = "UFGA8201.MZX"
START = 56  # the day of the year on which each season's simulation starts
UNKNOWN = -99
_YEAR = 82_000


def _columns(key: str, level: int, **values: object) -> list[str]:
    """A header and a row of ordinary six-letter columns."""
    return [f"@{key}" + "".join(f"{n:>6}" for n in values), _row(level, *values.values())]


def _stacked(tables: list[list[str]]) -> list[str]:
    """Rows under the header that they share."""
    header, _ = tables[0]
    return [header, *(row for _, row in tables)]


def _row(level: int, *values: object) -> str:
    return f"{level:2}" + "".join(f"{value:>6}" for value in values)


def _control(level: int, title: str, names: str, values: str) -> list[str]:
    header = f"@N {title:<11}" + "".join(f"{name:>6}" for name in names.split())
    return [header, f"{level:2} {title[:2]:<11}" + "".join(f"{value:>6}" for value in values.split())]


def _controls(level: int, seed: int) -> list[str]:
    """Generated weather from this seed, water and nitrogen stress, and only a summary as output."""
    header, row = _control(level, "GENERAL", "NYERS NREPS START SDATE RSEED", f"1 1 S {_YEAR + START} {seed}")
    methods = "WTHER INCON LIGHT EVAPO INFIL PHOTO HYDRO NSWIT MESOM MESEV MESOL"
    outputs = "FNAME OVVEW SUMRY FROPT GROUT CAOUT WAOUT NIOUT MIOUT DIOUT VBOSE CHOUT OPOUT FMOPT"
    return [
        f"{header} {'SNAME':.<25} SMODEL",
        f"{row} {'SEASON':<25} MZCER",
        *_control(level, "OPTIONS", "WATER NITRO SYMBI PHOSP POTAS DISES CHEM TILL CO2", "Y Y N N N N N Y M"),
        *_control(level, "METHODS", methods, "W M E R S R R 1 G S 2"),
        *_control(level, "MANAGEMENT", "PLANT IRRIG FERTI RESID HARVS", "R N D N M"),
        *_control(level, "OUTPUTS", outputs, "N N Y 1 N N N N N N N N N C"),
        # Automatic management is off, but DSSAT reads these lines wherever another level follows.
        *_control(
            level, "PLANTING", "PFRST PLAST PH2OL PH2OU PH2OD PSTMX PSTMN", "82050 82064 40 100 30 40 10"
        ),
        *_control(
            level, "IRRIGATION", "IMDEP ITHRL ITHRU IROFF IMETH IRAMT IREFF", "30 50 100 GS000 IR001 10 1"
        ),
        *_control(level, "NITROGEN", "NMDEP NMTHR NAMNT NCODE NAOFF", "30 50 25 FE001 GS000"),
        *_control(level, "RESIDUES", "RIPCN RTIME RIDEP", "100 1 20"),
        *_control(level, "HARVEST", "HFRST HLAST HPCNP HPCNR", "0 83057 100 0"),
        "",
    ]


def _field() -> list[str]:
    header, row = _columns("L", 1, FLSA=UNKNOWN, FLOB=0, FLDT="DR000", FLDD=0, FLDS=0, FLST="00000")
    names = ("XCRD", "YCRD", "ELEV", "AREA", "SLEN", "FLWR", "SLAS", "FLHST", "FHDUR")
    widths, values = (15, 15, 9, 17, 5, 5, 5, 5, 5), (29.63, -82.37, 40, 0, 0, 0, 0, UNKNOWN, UNKNOWN)
    return [
        f"@L ID_FIELD WSTA....{header[2:]} SLTX  SLDP  ID_SOIL    FLNAME",
        f" 1 UFGA0002 {'UFGA':<8}{row[2:]} {UNKNOWN:<5}{180:>5}  HC_GEN0027 {UNKNOWN}",
        "@L " + " ".join(name.rjust(width, ".") for name, width in zip(names, widths, strict=True)),
        " 1 " + " ".join(str(value).rjust(width) for value, width in zip(values, widths, strict=True)),
    ]


def experiment_file(day: int, seeds: Sequence[int]) -> str:
    """One treatment for each weather seed, all planted on this day of the year."""
    levels = range(1, len(seeds) + 1)
    factors = "CU FL SA IC MP MI MF MR MC MT ME MH SM"
    residue = {"ICWD": UNKNOWN, "ICRES": 1000, "ICREN": 0.8, "ICREP": 0, "ICRIP": 100, "ICRID": 15}
    stand = {"PPOP": 7.2, "PPOE": 7.2, "PLME": "S", "PLDS": "R", "PLRS": 61, "PLRD": 0, "PLDP": 7}
    unused = dict.fromkeys(("PLWT", "PAGE", "PENV", "PLPH"), UNKNOWN)
    nutrients = {"FAMP": 0, "FAMK": 0, "FAMC": 0, "FAMO": 0, "FOCD": UNKNOWN}
    doses = [  # days after planting, and kilograms of nitrogen per hectare
        _columns("F", 1, FDATE=after, FMCD="FE001", FACD="AP001", FDEP=10, FAMN=dose, **nutrients)
        for after, dose in ((40, 27), (45, 35), (80, 54))
    ]
    layers = [
        _columns("C", 1, ICBL=depth, SH2O=water, SNH4=0.5, SNO3=3.0)
        for depth, water in ((10, 0.113), (30, 0.12), (60, 0.131))
    ]
    sections = {
        f"EXP.DETAILS: UFGA8201MZ PLANTING ON DAY {day}": [],
        "TREATMENTS": [
            f"@N R O C {'TNAME':.<25} {factors}",
            *(
                f"{i:2} 1 0 0 {'SEASON':<25}" + "".join(f"{f:>3}" for f in (*"110110100000", i))
                for i in levels
            ),
        ],
        "CULTIVARS": ["@C CR INGENO CNAME", f" 1 MZ PC0005 {UNKNOWN}"],
        "FIELDS": _field(),
        "INITIAL CONDITIONS": [
            *_columns("C", 1, PCR="MZ", ICDAT=_YEAR + START, ICRT=100, ICND=0, ICRN=1, ICRE=1, **residue),
            *_stacked(layers),
        ],
        "PLANTING DETAILS": _columns("P", 1, PDATE=_YEAR + day, EDATE=UNKNOWN, **stand, **unused, SPRL=0),
        "FERTILIZERS (INORGANIC)": _stacked(doses),
        "SIMULATION CONTROLS": [
            line for i, seed in zip(levels, seeds, strict=True) for line in _controls(i, seed)
        ],
    }
    return "\n".join(line for title, lines in sections.items() for line in (f"*{title}", *lines, ""))
