"""Work out whose each file is, and whose each row of an export.

The platform's part of a file's name says who handed it in. The rest of the name and the ID inside
both travel with a copied notebook, so they count only where the platform's part cannot tell.
"""

from collections import Counter
from collections.abc import Iterable
from enum import IntEnum
from itertools import accumulate
from typing import Any

from regkit.teaching.labs.directory import Directory, spellings
from regkit.teaching.labs.platforms.export import Person
from regkit.teaching.labs.platforms.senders import (
    BLACKBOARD,
    BRIGHTSPACE,
    CANVAS,
    MOODLE,
    Sender,
    participant_number,
)
from regkit.teaching.labs.submissions import Submission

NOBODY = ""


class Evidence(IntEnum):
    INSIDE = 0  # the ID inside a notebook
    WEAK = 1  # part of a name, or a number that may be another kind of ID
    NAME = 2
    NUMBER = 3


class Owners:
    """`people` come from exports. `settled` is the instructor's word on accounts and files."""

    def __init__(
        self,
        students: dict[str, Any],
        submissions: list[Submission],
        people: Iterable[Person] = (),
        settled: dict[str, str] | None = None,
    ) -> None:
        self.directory = Directory(students)
        self.contested: dict[str, list[str]] = {}  # students whom several accounts may be
        self.unconfirmed: list[str] = []  # students placed only by the ID inside their notebook
        self._shared = _shared_folders(submissions)
        self._people = list(people)
        self._settled = settled or {}
        self._sent: dict[str, list[Submission]] = {}
        for submission in submissions:
            if submission.sender:
                self._sent.setdefault(submission.sender.account, []).append(submission)
        self._accounts = self._roster_accounts(students)
        self._rows: dict[str, str] = {}
        self._match_people()
        self._accounts |= {a: student for a, student in self._settled.items() if a in self._sent}
        senders = [files[0].sender for a, files in self._sent.items() if a not in self._accounts]
        for platform in (CANVAS, MOODLE, BLACKBOARD, BRIGHTSPACE):
            self._match_senders(platform, [s for s in senders if s and s.platform == platform])

    def of(self, submission: Submission) -> str:
        if submission.origin in self._settled:
            return self._settled[submission.origin]
        folders = submission.name.split("/")
        if submission.sender:
            # A student's own file name can look like Canvas's, in a folder named by their ID.
            by_folder = self.directory.find(folders[0]) if len(folders) > 1 else None
            return self._accounts.get(submission.sender.account, by_folder or NOBODY)
        inside = self.inside(submission)
        paths = _paths(folders)
        parts = [
            part for part, path in zip(folders, paths, strict=True) if path not in self._shared
        ]
        mentions = [self.directory.mentioned_in(part, submission.lab) for part in parts]
        found = next(filter(None, mentions), {inside})
        if len(found) == 1:
            return min(found)
        return inside if inside in found else NOBODY

    def inside(self, submission: Submission) -> str:
        return self.directory.find_loosely(submission.made_for) or NOBODY

    def of_person(self, person: Person) -> str:
        student = self._accounts.get(person.account, NOBODY)
        if student in self.contested or not student:
            return self._rows.get(person.key, NOBODY)
        return student

    def _roster_accounts(self, students: dict[str, Any]) -> dict[str, str]:
        accounts = {entry["account"]: s for s, entry in students.items() if "account" in entry}
        for student, entry in students.items():  # keys of the first release have no "account"
            for number in filter(None, map(participant_number, [student, *entry["aliases"]])):
                accounts[f"{MOODLE} {number}"] = student
        # Moodle numbers people afresh for each assignment, so another's worksheet fits nobody.
        seen = _on(MOODLE, [*self._sent, *(person.account for person in self._people)])
        if len(seen) > 1 and not seen & accounts.keys():
            return {a: student for a, student in accounts.items() if not a.startswith(MOODLE)}
        return accounts

    def _match_people(self) -> None:
        """By ID or email. By name only if the export and the roster share neither."""
        found = [self._accounts.get(p.account) or self._by_labels(p) for p in self._people]
        share_labels = any(map(self._by_labels, self._people))
        names = Counter(frozenset(spellings(person.name)) for person in self._people)
        taken = {*found, *self._accounts.values()} if share_labels else set(found)
        for person, student in zip(self._people, found, strict=True):
            stranger = not student and share_labels and bool(person.labels)
            if not student and not stranger and names[frozenset(spellings(person.name))] == 1:
                named = self.directory.named(person.name)
                student = min(named) if len(named) == 1 and not named & taken else NOBODY
            if student:
                self._rows[person.key] = student
            if person.account and (student or stranger):
                self._accounts[person.account] = student
        for person in self._people:
            if student := self._rows.get(person.key, NOBODY):
                self.directory.learn(student, person.name, person.labels)

    def _by_labels(self, person: Person) -> str:
        votes = Counter(s for label in person.labels for s in self.directory.labelled(label))
        if not votes:  # a spreadsheet drops leading zeros
            votes = Counter(s for label in person.labels for s in self.directory.unpadded(label))
        named = self.directory.named(person.name)
        if not votes and person.account.startswith(CANVAS):  # the roster may go by that number
            numbered = self.directory.labelled(person.account.split()[1])
            votes = Counter(numbered & named if self.directory.has_names else numbered)
        best = {student for student, count in votes.items() if count == max(votes.values())}
        best = best & named or best
        return min(best) if len(best) == 1 else NOBODY

    def _match_senders(self, platform: str, unknown: list[Sender]) -> None:
        """Place the accounts that no list gave. A student has one account on a platform."""
        taken = {self._accounts[account] for account in _on(platform, self._accounts)}
        guesses = {sender: self._candidates(sender) for sender in unknown}
        # Where nobody at all is recognised, the roster lacks what this platform goes by.
        lost = not taken and len(unknown) > 1 and not any(who for who, _ in guesses.values())
        holders = Counter(student for sender in unknown for student in self._insides(sender))
        claims: dict[str, dict[str, Evidence]] = {}
        for sender, (who, evidence) in guesses.items():
            blind = not sender.name and platform != BLACKBOARD
            comparable = sender.name and self.directory.has_names
            if not who and (blind or (lost and not comparable)):
                who, evidence = self._insides(sender), Evidence.INSIDE
            who = who - taken
            if len(who) > 1:
                who &= self._insides(sender)
            if len(who) > 1:  # their own notebook, and a classmate's
                who = {student for student in who if holders[student] == 1}
            if len(who) == 1:
                claims.setdefault(min(who), {})[sender.account] = evidence
        for student, claimed in claims.items():
            strongest = max(claimed.values())
            best = sorted(account for account in claimed if claimed[account] == strongest)
            self._accounts |= dict.fromkeys(best, student)
            if len(best) > 1:
                self.contested[student] = best
            elif strongest is Evidence.INSIDE:
                self.unconfirmed.append(student)

    def _candidates(self, sender: Sender) -> tuple[set[str], Evidence]:
        if sender.platform == BLACKBOARD:  # an assignment's name and a user's may both hold a _
            pieces = sender.number.split("_")
            endings = ["_".join(pieces[start:]) for start in range(len(pieces))]
            for ending in endings:
                if found := self.directory.labelled(ending):
                    return found, Evidence.NUMBER if ending == endings[0] else Evidence.NAME
            return set(), Evidence.WEAK
        named = self.directory.named(sender.name)
        numbered = self.directory.labelled(sender.number)
        if named & numbered:
            return named & numbered, Evidence.NUMBER
        if named:
            return named, Evidence.NAME
        in_part = self.directory.mentioned_in(sender.name)
        return in_part or (numbered if sender.platform == CANVAS else set()), Evidence.WEAK

    def _insides(self, sender: Sender) -> set[str]:
        return set(map(self.inside, self._sent[sender.account])) - {NOBODY}


def _paths(parts: list[str]) -> list[str]:
    return list(accumulate(parts, lambda above, part: f"{above}/{part}"))


def _shared_folders(submissions: list[Submission]) -> set[str]:
    """A folder with several students' work is nobody's, though "Lab 2" holds the ID 2."""
    holds: dict[str, set[str]] = {}
    for submission in submissions:
        for path in _paths(submission.name.split("/")[:-1]):
            holds.setdefault(path, set()).add(submission.made_for)
    return {path for path, ids in holds.items() if len(ids - {""}) > 2}


def _on(platform: str, accounts: Iterable[str]) -> set[str]:
    return {account for account in accounts if account.startswith(platform)}
