"""Who handed a file in, as a platform writes it into the file's name."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

CANVAS, MOODLE, BLACKBOARD, BRIGHTSPACE = "Canvas", "Moodle", "Blackboard", "Brightspace"

# Moodle's word for a hidden name, in the languages where it is most used.
PARTICIPANT = r"(?:part[ie]cipant\w{0,2}?|teilnehmer(?:\W?in)?|deelnemer|uczestnik|deltag[ae]re?)"
MOODLE_NAME = re.compile(r"([^_]+)_(\d+)_assignsubmission_(file_?$)?")
CANVAS_NAME = re.compile(r"([^\W_]*)_((?i:late)_)?(\d+)_(?:(\d{1,20})_|(?:text|link)\.html$)")
# Names that only look like Canvas's: a dated one, and that of Blackboard's download.
NOT_CANVAS = re.compile(r"[^_]*_(20\d\d_[01]\d_[0-3]\d|[0-3]\d_[0-3]\d_20\d\d)(?!\d)|gradebook_")
CANVAS_ANONYMOUS = re.compile(r"()(LATE_)?(anon_[A-Za-z0-9]{5})_(\d{1,20})_")
BLACKBOARD_NAME = re.compile(r"[^_]+_(.+?)_([^\W\d_]+_(\d{4}(?:-\d\d){5}))(?=_|\.txt$)")
BRIGHTSPACE_NAME = re.compile(r"(\d+)-\d+ - (.+?) ?- ([^-]*\b20\d\d\b[^-]*?)(?= - |$)")
BRIGHTSPACE_DAYS = ["%b %d %Y", "%B %d %Y", "%d %b %Y", "%d %B %Y"]


@dataclass(frozen=True)
class Sender:
    platform: str
    number: str  # the platform's own for this person; on Blackboard, the user name
    name: str  # empty where the platform hides it
    feedback: str  # the name under which the platform's bulk upload takes a page
    turn: int = 0  # larger for a later attempt, where the platform says
    late: bool = False

    @property
    def account(self) -> str:
        return f"{self.platform} {self.number}"


def sender_of(path: str) -> Sender | None:
    """The outermost name counts: whatever lies inside it was named by the student."""
    return next(filter(None, map(_sender_in, path.split("/"))), None)


def _sender_in(part: str) -> Sender | None:
    if found := MOODLE_NAME.match(part):
        name = "" if re.fullmatch(PARTICIPANT, found[1].strip(), re.IGNORECASE) else found[1]
        folder = part if found[3] else f"{found[1]}_{found[2]}_assignsubmission_file_"
        return Sender(MOODLE, found[2], name, f"{_safe(folder)}/feedback.html")
    if found := BRIGHTSPACE_NAME.match(part):
        page = " - feedback.html" if part[found.end() :] else "/feedback.html"
        return Sender(BRIGHTSPACE, found[1], found[2], _safe(found[0]) + page, _moment(found[3]))
    canvas = CANVAS_ANONYMOUS.match(part) or CANVAS_NAME.match(part)
    if NOT_CANVAS.match(part):
        canvas = None
    blackboard = BLACKBOARD_NAME.match(part)
    # "Lab_2_12345_attempt_..." fits both patterns. Canvas puts names in lower case.
    if blackboard and (
        not canvas or canvas[1] != canvas[1].lower() or canvas.end() == blackboard.start(2)
    ):
        page = f"{_safe(blackboard[0])}_feedback.html"
        return Sender(BLACKBOARD, blackboard[1], "", page, int(blackboard[3].replace("-", "")))
    if canvas:
        page = f"{canvas[0]}feedback.html" if canvas[4] else ""
        return Sender(CANVAS, canvas[3], canvas[1], page, int(canvas[4] or 0), bool(canvas[2]))
    return None


def is_receipt(path: str) -> bool:
    """Blackboard adds a text file to each attempt, and Brightspace one page to the download."""
    name = path.rpartition("/")[2]
    if attempt := BLACKBOARD_NAME.match(name):
        return name[attempt.end() :] == ".txt"
    return name == "index.html" and not sender_of(path)


def participant_number(text: str) -> str:
    """501, from the "Participant 501" of Moodle's grading worksheet."""
    found = re.fullmatch(rf"{PARTICIPANT} ?(\d+)", text.strip(), re.IGNORECASE)
    return found[1] if found else ""


def _moment(text: str) -> int:
    """A number that sorts as "Oct 2, 2026 1205 PM" does, or 0 for a date in another language."""
    plain = " ".join(text.replace(",", " ").replace(".", "").replace("Sept ", "Sep ").split())
    if found := re.fullmatch(r"(.+) (\d{1,2})[:_]?(\d\d)(?: ?([AP])M)?", plain, re.IGNORECASE):
        day, hour, minute, half = found[1], int(found[2]), int(found[3]), found[4]
        if half:
            hour = hour % 12 + (12 if half.upper() == "P" else 0)
        for form in BRIGHTSPACE_DAYS:
            with suppress(ValueError):
                return (datetime.strptime(day, form).toordinal() * 24 + hour) * 60 + minute
    return 0


def _safe(name: str) -> str:
    return re.sub(r'[\x00-\x1f\ud800-\udfff\\:*?"<>|]', "-", name).lstrip(".~ ")
