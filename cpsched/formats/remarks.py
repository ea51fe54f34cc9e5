"""Comments and titles in benchmark files. They say nothing about the format, and may hold no setting."""

import re
from collections.abc import Iterable
from itertools import takewhile
from pathlib import Path

from cpsched.errors import InputError

_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]).*")  # but not a spreadsheet's #N/A or #REF!
_NUMBER = re.compile(r"[-+\u2212]?[.,]?[0-9][-+0-9.,eE]*")
_SETTING = re.compile(
    r"\s*(?:([^\W\d][^:=0-9]*)[:=]|([A-Z]+_[A-Z_]+|CAPACITY|DISTANCE|DURATION|VEHICLES)\s)\s*-?[0-9]+([.,][0-9]+)?\s*"
)
_LABEL = re.compile("name|instance|instance name|class|comment|date|exported|version|seed|day|week")


def words(line: str) -> list[str]:
    return line.replace(";", " ").split()


def without_comments(text: str) -> str:
    """A comment runs from '#' to the end of its line. The lines keep their numbers."""
    return _COMMENT.sub("", text)


def title_of(lines: Iterable[str]) -> list[str]:
    """The lines above the first row of numbers."""
    return list(takewhile(_is_prose, lines))


def title_above(heading: re.Pattern[str], text: str) -> list[str]:
    found = heading.search(text := without_comments(text))
    return text[: found.start() if found else 0].split("\n")[:-1]


def require_no_setting(path: Path, lines: Iterable[str], first_line: int = 1) -> None:
    """These lines are not read, but one such as 'Longest route: 90' may be a constraint."""
    for number, line in enumerate(lines, start=first_line):
        setting = _SETTING.fullmatch(line)
        if setting and not _LABEL.fullmatch((key := (setting[1] or setting[2]).strip()).lower()):
            cure = "if it is only a remark, begin the line with '#'"
            raise InputError(f"{path}, line {number}: this format has no setting {key[:40]!r}; {cure}")


def below_title(path: Path, text: str, title: list[str] | None = None) -> str:
    """The text with its comments and `title` blanked. By default, the title is all above the first numbers."""
    lines = without_comments(text).split("\n")
    title = title_of(lines) if title is None else title
    require_no_setting(path, title)
    return "\n" * len(title) + "\n".join(lines[len(title) :])


def _is_prose(line: str) -> bool:
    parts = words(line)
    return not parts or parts[0][0].isalpha() or 2 * sum(not _NUMBER.fullmatch(part) for part in parts) > len(parts)
