"""Time regkit beside R and statsmodels, on the same data in the same run.

python benchmarks/speed.py [PART...]    (all, by default)
The parts: peers, reading, diagnosing, lessons, labs, growth, limits
"""

import sys

from course_speed import labs, lessons
from million import diagnosing, reading
from peers import peers
from size import growth, limits

PARTS = {
    part.__name__: part for part in (peers, reading, diagnosing, lessons, labs, growth, limits)
}

if __name__ == "__main__":
    if set(sys.argv[1:]) - set(PARTS):
        sys.exit(__doc__)
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
