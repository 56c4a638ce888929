"""Writes survey.xls in this folder. It needs xlwt, which nothing else here does."""

from datetime import datetime
from pathlib import Path

import xlwt

ROWS = [
    ["A title"],
    [],
    ["y", "n", "name", "day"],
    [1.125, 0, "Zoë", datetime(2020, 2, 18)],
    [None, 1, "b", datetime(2020, 2, 19)],
    [2.5, 2, "c", datetime(2020, 2, 20)],
]

book = xlwt.Workbook()
book.add_sheet("Notes").write(0, 0, "About the data")
sheet = book.add_sheet("Data")
for i, row in enumerate(ROWS):
    for j, value in enumerate(row):
        shown_as = "yyyy-mm-dd" if isinstance(value, datetime) else "General"
        sheet.write(i, j, value, xlwt.easyxf(num_format_str=shown_as))
book.save(Path(__file__).with_name("survey.xls"))
