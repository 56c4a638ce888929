"""Time regkit beside R and statsmodels, on the same data in the same run.

python benchmarks/speed.py [peers] [lessons] [labs] [growth] [limits]    (all, by default)
"""

import sys

from course_speed import labs, lessons
from peers import peers
from size import growth, limits

PARTS = {part.__name__: part for part in (peers, lessons, labs, growth, limits)}

if __name__ == "__main__":
    if set(sys.argv[1:]) - set(PARTS):
        sys.exit(__doc__)
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
