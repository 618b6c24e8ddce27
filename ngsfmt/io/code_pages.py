"""Which encoding a text is in when it has no byte-order mark."""

import codecs
import re

WESTERN = "cp1252"
KEEP_BYTES = "ngsfmt-keep-bytes"  # an error handler for decoding

_SAMPLE_BYTES = 1 << 20
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]
# With fewer letters than this, charset-normalizer's answer is little better than chance.
_ENOUGH_LETTERS = 40
_HIGH = re.compile(rb"[\x80-\xff]+")


def utf_without_mark(data: bytes) -> str:
    """UTF-16 or UTF-32 by the places of its zero bytes, UTF-8 if all of it is; else nothing."""
    head = data[:4096]
    zeros = tuple(head[place::4].count(0) > len(head) / 8 for place in range(4))
    wide = {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }
    if zeros in wide:
        return wide[zeros]
    try:
        return "utf-8" if data.isascii() or data.decode("utf-8") else ""
    except UnicodeDecodeError:
        return ""


def likeliest(data: bytes) -> str:
    """The best guess for a text that is not all UTF-8."""
    first = _HIGH.search(data)
    start = max(first.start() - 100, 0) if first else 0
    sample = data[start : start + _SAMPLE_BYTES]
    if b"\0" in sample:
        return WESTERN  # no text at all
    text = sample.decode("utf-8", "replace")
    bad = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) >= 2 * bad:
        return "utf-8"  # cut within a letter, or joined to a file of another encoding
    runs = _HIGH.findall(sample)
    letters = sum(map(len, runs))
    # Accented Latin letters stand singly; other scripts make whole words of such bytes.
    if letters >= _ENOUGH_LETTERS and letters >= 2 * len(runs):
        from charset_normalizer import from_bytes

        words = b" ".join(dict.fromkeys(re.findall(rb"[\x80-\xff][@-{\x80-\xff]*", sample[:65536])))
        best = from_bytes(words, cp_isolation=_OTHER_SCRIPTS).best()
        if best and best.coherence > 0.2:
            return best.encoding
    # These are letters in Central Europe, and nothing in the West.
    return "cp1250" if re.search(rb"[\x8d\x8f\x9d]", sample) else WESTERN


def is_beyond_doubt(word: str) -> bool:
    """Whether a word read as Western is the same in Central European, and is not another script."""
    if re.search(r"[^\x00-\x7f]{3}|(?<![A-Za-z])[À-ÿ]{2}(?![A-Za-z])", word):
        return False
    return word.encode(WESTERN, "replace").decode("cp1250", "replace") == word


def _keep_bytes(error: UnicodeError) -> tuple[str, int]:
    """A letter of its own for each stray byte, so that two names never become one."""
    assert isinstance(error, UnicodeDecodeError)
    if error.encoding.startswith(("utf-16", "utf-32")):
        return "\ufffd", error.end
    stray = error.object[error.start : error.start + 1]
    return stray.decode(WESTERN, "ignore") or stray.decode("latin-1"), error.start + 1


codecs.register_error(KEEP_BYTES, _keep_bytes)
