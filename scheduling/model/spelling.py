"""Tell a misspelling from another word. Two keys that merely look alike often mean different things."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher

# Words of the trade that are one slip away from a key. Whoever types one of them means it.
_TERMS = re.compile(
    "(alt|cast|coast|code|count|county|crew|date|day|doc|dock|door|due|file|fill|last|late|lead|load|loc|lock|lot|main"
    "|max|min|mode|model|more|move|note|place|plane|plate|price|prize|restack|role|rule|seed|shop|side|site|size|slot"
    "|spend|stack|state|stay|step|stock|stop|tab|tank|task|tie|tier|tile|time|toll|tool|top|tow|type|tyre|unit|use"
    "|user|x|y|z)s?"
)
_NOT_A_PLURAL = "days"  # how long, where a day says when
_LONG = 6  # letters, from which the first one may be missing, and several vowels wrong


def intended(word: str, known: Iterable[str]) -> str | None:
    """The known name of which `word` is a misspelling; None if there is none, or two are as likely."""
    typed, names = _letters(word), {name: _letters(name) for name in known}
    for alike in (str.__eq__, _one_slip_apart, _same_consonants):
        close = [name for name, letters in names.items() if alike(typed, letters)]
        if close := [name for name in close if typed == names[name] or not _means_otherwise(word, name)]:
            return _nearest(word, close)
    return None


def _nearest(word: str, names: list[str]) -> str | None:
    likeness = {name: SequenceMatcher(None, word, name).ratio() for name in names}
    best, *others = sorted(names, key=likeness.__getitem__, reverse=True)
    return None if others and likeness[others[0]] == likeness[best] else best


def _letters(name: str) -> str:
    return re.sub(r"[\s_-]", "", name).casefold()


def _words(name: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()))


def _means_otherwise(word: str, name: str) -> bool:
    typed, known = ({w if w == _NOT_A_PLURAL else w.removesuffix("s") for w in _words(text)} for text in (word, name))
    return any(map(_TERMS.fullmatch, typed - known))


def _one_slip_apart(typed: str, name: str) -> bool:
    """One letter is added, left out or replaced, or two neighbours have changed places."""
    longest = max(len(typed), len(name))
    if longest < 3 or abs(len(typed) - len(name)) > 1:
        return False
    head = _shared_start(typed, name)
    tail = _shared_start(typed[head:][::-1], name[head:][::-1])
    wrong, right = typed[head : len(typed) - tail], name[head : len(name) - tail]
    if len(wrong) == len(right) == 1:
        return longest > (3 if head else _LONG)  # "weight" is no "height"
    if len(wrong) + len(right) == 1:
        return head > 0 or longest > _LONG
    return len(wrong) == 2 and wrong == right[::-1]


def _shared_start(one: str, other: str) -> int:
    pairs = enumerate(zip(one, other, strict=False))
    return next((at for at, (a, b) in pairs if a != b), min(len(one), len(other)))


def _same_consonants(typed: str, name: str) -> bool:
    if len(name) <= _LONG or len(typed) < _LONG or abs(len(typed) - len(name)) > 2 or typed[:1] != name[0]:
        return False
    return _consonants(typed) == _consonants(name)


def _consonants(letters: str) -> str:
    return re.sub("[aeiou]", "", re.sub(r"(\D)\1", r"\1", letters))
