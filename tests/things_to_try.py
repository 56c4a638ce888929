"""The settings that each lesson's text asks for, a list for each of its explorers.

Every combination of the values in one entry must be on the exported page. A control that an entry
leaves out stays where it starts. What needs a new cell is for the notebook alone.
"""

ALL = "all"
EVERYTHING = "every setting"

ASKED = {
    "00": [[{"slope": [0, 2, 5, 8]}, {"level": [30], "slope": [5.1], "reveal": ALL}]],
    "01": [[{"level": [30, 40, 43, 46], "slope": [-2, 0, 3.8, 3.9, 4.1, 7]}]],
    "02": [
        [
            {"strength": [10], "fault": ALL},
            {"strength": ALL, "rows": [20, 500]},
            {"rows": [20], "strength": [0], "sample": ALL},
        ],
        [{"kind": ALL, "pick": ALL, "deal": [1, 2]}],
    ],
    "03": [EVERYTHING],
    "04": [EVERYTHING, [{"law": ALL, "scale": ALL, "noise": [20, 50]}]],
    "05": [EVERYTHING],
    "06": [[{"outlier": ALL, "power": [0, 1], "data": ALL}]],
    "07": [[{"at": [250, 1000, 2500], "model": ALL, "level": [0.5, 0.95]}]],
    "08": [EVERYTHING],
    "09": [
        [
            {"rows": [25], "sample": ALL},
            {"sample": [7], "power": ["1/3"], "rows": ALL},
            {"sample": [1, 7], "rows": ["4,014"], "power": ALL},
        ]
    ],
    "10": [
        [{"fan": [1, 2, 5, 10], "noisiest": ALL, "rows": ALL, "weights": ALL}],
        [{"fan": [20], "coefficient": ALL}],
    ],
    "11": [
        [
            {"power_age": [0.5, 0, -1, -1.2, -1.4, -1.6], "power_education": [1, 2]},
            {"power_age": [-1.6], "power_education": [tenths / 10 for tenths in range(13, 28)]},
            {"power_age": [-3, 3]},
        ]
    ],
    "12": [EVERYTHING],
    "13": [
        EVERYTHING,
        [
            {"penalty": ALL},
            {"penalty": ["1e-05", "none"], "knots": ALL},
            {"knots": [0], "degree": ALL},
        ],
    ],
    "14": [[{"series": ALL}, {"phi": [0, 0.4, 0.9], "n": [77, 300]}], EVERYTHING, [{"phi": [0.6]}]],
    "15": [
        [
            {"dy": [-42]},
            {"dx": [45]},
            {"row": ["reporter", "RR.engineer"], "dy": [-30, 0, 30]},
        ]
    ],
    "16": [
        EVERYTHING,
        [{"effect": [0.1, 0.2, 0.3, 0.4, 1], "n": [21, 400], "correlation": [-0.8, 0, 0.8]}],
    ],
    "17": [[{"criterion": ALL, "noise": [7, 47], "rows": [60, 100, 1000]}]],
    "18": [],  # its workbench reads files, which needs Python
    "19": [EVERYTHING],
    "20": [EVERYTHING],
    "21": [EVERYTHING],
    "22": [EVERYTHING],
    "23": [EVERYTHING],
}
