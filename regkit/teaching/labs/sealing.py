"""Put every student's share of a lab into one text, from which an ID opens one share.

The ID is the only password. So the text lists nobody, but whoever knows or guesses an ID opens that
share, and scrypt only makes each guess slow. No share of a lab for marks holds an answer.

Saved handouts depend on every step here: to change one, raise FORMAT and keep the old way too.
"""

import hashlib
import hmac
import unicodedata
import zlib
from base64 import b64decode, b64encode
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from tqdm import tqdm

from regkit.errors import RegkitError
from regkit.progress import SECONDS_BEFORE_SHOWING

FORMAT = 1
LABEL_BYTES = 12
CHECK_BYTES = 12


def seal(shares: dict[str, str], salt: str) -> str:
    """`shares` has a text for each ID. The result is sorted by label, so it keeps no order."""
    alike = Counter(map(_loosely, shares))

    def sealed(student: str) -> str:
        spelling = _loosely(student) if alike[_loosely(student)] == 1 else _strictly(student)
        label, key = _label_and_key(spelling, salt)
        plain = zlib.compress(shares[student].encode())
        check = _check(key, plain)
        return label + b64encode(check + _masked(plain, key + check)).decode()

    with ThreadPoolExecutor(4) as pool:  # scrypt lets other threads run
        entries = pool.map(sealed, shares)
        bar = tqdm(entries, "Sealing", len(shares), delay=SECONDS_BEFORE_SHOWING, disable=None)
        return " ".join(sorted(bar))


def sealed_size(share: str) -> int:
    """The characters that a share takes, found without the slow step."""
    return (LABEL_BYTES + CHECK_BYTES + len(zlib.compress(share.encode()))) * 4 // 3 + 4


def unseal(sealed: str, salt: str, typed: str) -> str | None:
    """The share of the student who typed this ID, or None if the class has no such ID."""
    for spelling in (_loosely(typed), _strictly(typed)):
        label, key = _label_and_key(spelling, salt)
        for entry in sealed.split():
            if entry.startswith(label):
                return _opened(entry.removeprefix(label), key)
    return None


def _opened(entry: str, key: bytes) -> str:
    try:
        content = b64decode(entry)
    except ValueError:
        content = b""
    check = content[:CHECK_BYTES]
    plain = _masked(content[CHECK_BYTES:], key + check)
    if check != _check(key, plain):
        raise RegkitError(
            "The folded cell has been changed, so your data cannot be read. "
            "Download the handout again, and copy your work into it."
        )
    return zlib.decompress(plain).decode()


def _loosely(student: str) -> str:
    """Capitals, accents, spaces, punctuation and leading zeros make no difference."""
    letters = unicodedata.normalize("NFKD", student).casefold()
    return "loose " + "".join(filter(str.isalnum, letters)).lstrip("0")


def _strictly(student: str) -> str:
    """For IDs such as 7 and 007 in one class, which only their exact spelling tells apart."""
    return "strict " + student.strip().casefold()


def _label_and_key(spelling: str, salt: str) -> tuple[str, bytes]:
    password = spelling.encode(errors="replace")
    derived = hashlib.scrypt(password, salt=salt.encode(), n=2**14, r=8, p=1)
    return b64encode(derived[:LABEL_BYTES]).decode(), derived[LABEL_BYTES:]


def _check(key: bytes, plain: bytes) -> bytes:
    return hmac.digest(key, plain, "sha256")[:CHECK_BYTES]


def _masked(content: bytes, key: bytes) -> bytes:
    """Masking twice with one key gives the content back."""
    mask = hashlib.shake_256(key).digest(len(content))
    return (int.from_bytes(content) ^ int.from_bytes(mask)).to_bytes(len(content))
