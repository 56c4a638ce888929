"""Work out which option a student's own words name. When in doubt, name none."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from difflib import get_close_matches

Words = tuple[str, ...]

# Other ways to say the options that recur. Order, endings and small words do not matter.
USUAL_WORDINGS = {
    "yes": "true",
    "no": "false",
    "about right": "just right; roughly right; approximately right; correct; accurate; fine; ok; "
    "okay; good; appropriate",
    "left skew": "negative skew; long left tail; heavy left tail; long lower tail; "
    "short right tail",
    "right skew": "positive skew; long right tail; heavy right tail; long upper tail; "
    "short left tail",
    "heavy tails": "long tails; fat tails; thick tails; leptokurtic",
    "short tails": "light tails; thin tails; platykurtic",
    "log(y)": "log",
    "log(x)": "log",
    "sqrt(y)": "sqrt; root; y^0.5; y^(1/2)",
    "1/sqrt(y)": "1/sqrt; inverse sqrt; reciprocal sqrt; y^-0.5; y^(-1/2)",
}
SPELLINGS = {
    r"\*\*": "^",
    "²": "^2",
    "−": "-",
    r"\b(np|numpy|math)\.|['’]s\b": "",
    r"n['’]t\b|\b(cannot|cant|dont|isnt|doesnt|wont)\b": " not",
    r"\b(ln|log10|log2|logarithm\w*|logged|logging)\b": "log",
    r"\b(log|ln)_?([xy])\b": r"log \2",
    r"square[ -]?root|√": " sqrt ",
    r"\b(log|sqrt)[ (-]*\1\b": r"double \1",
    r"\b(under|over)[ -](?=estimat|predict|weight|cover|correct|stat|shoot|fit)": r"\1",
    r"(?<=\d)\.0+\b": "",
    r"(?<![\w.])\.(?=\d)": "0.",
    # The letter A names a choice, as in "model A" or "A has", and the article does not.
    r"(?<!model )(?<!point )(?<!panel )(?<!option )(?<!lab )"
    r"\ba (?!(\w+s|and|or)\b)(?=[a-z]{2})": "",
}
SMALL_WORDS = "the an of i it its is are be will would to they think answer my"
# Left over beside an option, any of these may deny it or put another in its place.
DOUBTING = (
    "not no non never none neither nor or either both but except without unless other opposite "
    "reverse wrong false incorrect avoid unlikely hardly less even equal constant fine ok versus vs"
)
# Left over beside a formula, any of these makes it a different formula.
ALGEBRA = (
    "x y z log sqrt exp square cube cubic third fourth quartic inverse reciprocal root over double"
)
ENDING = re.compile(r"(?<=[a-z]{3})(ness|ing|ion|ed|er|ly|s|e)$")
MISTYPED = 0.85  # the likeness of a long word to itself with one letter wrong


def _stem(word: str) -> str:
    while ENDING.search(word):
        word = ENDING.sub("", word)
    return re.sub(r"(?<=[a-z]{2})([a-z])\1$", r"\1", word)  # "fanning" doubles its n


def words_of(text: str) -> Words:
    text = text.casefold()
    for pattern, spelling in SPELLINGS.items():
        text = re.sub(pattern, spelling, text)
    found = re.findall(r"[^\W\d_]+|\d+(?:\.\d+)?|[+*/^<>]|-(?=\d)|!=", text)
    return tuple(_stem(word) for word in found if word not in SMALL_WORDS.split())


DOUBTS = {*words_of(DOUBTING), "!="}


def _respelt(word: str, known: set[str]) -> str:
    # The first letters must agree, since that is where "dependent" and "independent" differ.
    alike = [other for other in known if other[:2] == word[:2] and len(other) > 4]
    close = get_close_matches(word, alike, n=1, cutoff=MISTYPED)
    return close[0] if close and word not in known | DOUBTS else word


def _within(part: Sequence[str], whole: Sequence[str]) -> bool:
    return not Counter(part) - Counter(whole)


def _search(words: Words, phrases: Mapping[Words, str]) -> tuple[set[str], list[str]]:
    """The options that are named, by the longest phrases first, and the words left over."""
    named, left = set(), list(words)
    for size in sorted({len(phrase) for phrase in phrases}, reverse=True):
        for start in range(len(left)):
            run = tuple(left[start : start + size])
            if len(run) == size and run in phrases:
                named.add(phrases[run])
                left[start : start + size] = [""] * size
        # In another order, a "not" may belong to a different word.
        loose = [p for p in phrases if len(p) == size and not DOUBTS & set(p) and _within(p, left)]
        named |= {phrases[phrase] for phrase in loose}
        for word in {word for phrase in loose for word in phrase}:
            left[left.index(word)] = ""
    return named, [word for word in left if word]


def option_named(text: str, options: Sequence[str], wordings: Mapping[str, str]) -> str | None:
    """The one option that the text unmistakably means."""
    phrases = {}
    for option in options:
        for wording in f"{USUAL_WORDINGS.get(option, '')};{wordings.get(option, '')}".split(";"):
            phrases[words_of(wording)] = option
    phrases |= {words_of(option): option for option in options}
    phrases.pop((), None)
    known = {word for phrase in phrases for word in phrase}
    formulas = any("(" in option for option in options)

    # A reason may mention other options, so the claim is tried without it first.
    claim = re.split(r"\b(?:because|since)\b|, as\b", text, flags=re.IGNORECASE)[0]
    claim = re.split(r"\b(?:so|therefore|hence)\b", claim, flags=re.IGNORECASE)[-1]
    for said in (claim, text):
        words = tuple(_respelt(word, known) for word in words_of(said))
        named, left = _search(words, phrases)
        if DOUBTS & set(left):
            return None
        if words and not named:  # part of an option will do, if it is part of no other
            named = {option for option in options if _within(words, words_of(option))}
            left = []
        if named:
            altered = formulas and any(w in words_of(ALGEBRA) or not w.isalpha() for w in left)
            return named.pop() if len(named) == 1 and not altered else None
    return None
