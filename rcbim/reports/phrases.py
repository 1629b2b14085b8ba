"""The words of the note and the workbook, and rcbim's own messages in the language asked for."""

import re
from functools import cache
from typing import Any

from rcbim.drafting.wording import Words
from rcbim.model.checks import Check
from rcbim.model.data import load_data
from rcbim.model.settings import Settings

_QUOTED = re.compile(r"""((?<!\w)'.*?'(?!\w)|"[^"]*")""")


class Phrases:
    def __init__(self, settings: Settings) -> None:
        self.words, self._own = (
            Words(settings.language, settings.project),
            load_data("drawings", "note")[settings.language],
        )
        self._said: dict[str, str] = {}

    def __getitem__(self, key: str) -> Any:
        return self._own[key]

    def __call__(self, message: str | None) -> str:
        """What is in quotes is the model's, and stays. So does a phrase that has no translation."""
        if message and message not in self._said:
            self._said[message] = self._translated(message)
        return self._said.get(message or "", "")

    def number(self, value: float | None, decimals: int = 1) -> str:
        return "" if value is None else self.words.number(value, decimals) if abs(value) < 1e9 else "∞"

    def key(self, name: str) -> str:
        """A key of the results as a reader would write it, with its unit."""
        found = re.fullmatch(r"(.+?)(?:_(kNm|kN|MPa|cm2|mm|m|deg)(_m)?)?", name)
        assert found
        return self(found[1].replace("_", " ")) + (f" ({found[2]}{'/m' * bool(found[3])})" if found[2] else "")

    def failure(self, check: Check) -> str:
        return self(f"\0{str(check).removeprefix(check.name)}").replace("\0", self.words.check(check.name))

    def _translated(self, message: str) -> str:
        if not _rules(self.words.language):
            return message
        quoted = _QUOTED.findall(message)
        # Figures are set apart, so that like messages are translated once.
        figures = re.findall(r"\d+(?:\.\d+)*", text := _QUOTED.sub("\1", message))
        text = _in_words(re.sub(r"\d+(?:\.\d+)*", "\2", text), self.words.language)
        is_clause = re.search(r"\((BAEL|EC|DTU)", message)
        clauses = set(re.findall(r"\d+(?:\.\d+)+", message[is_clause.start() :].partition(")")[0])) if is_clause else ()
        shown = (f.replace(".", ",") if f.count(".") == 1 and f not in clauses else f for f in figures)
        left = {"\1": iter(quoted), "\2": shown}
        return re.sub("[\1\2]", lambda found: next(left[found[0]]), text)


@cache
def _rules(language: str) -> tuple[re.Pattern[str], dict[str, str]] | None:
    """The longest phrase wins. In a phrase, # stands for a figure and @ for what is in quotes."""
    marks = str.maketrans("@#", "\1\2")
    table = {
        k.translate(marks): v.translate(marks) for k, v in load_data("drawings", "phrases").get(language, {}).items()
    }
    options = "|".join(map(re.escape, sorted(table, key=len, reverse=True)))
    return (re.compile(rf"(?<![\w-])(?:{options})(?![\w-])"), table) if table else None


@cache
def _in_words(text: str, language: str) -> str:
    rules = _rules(language)
    return rules[0].sub(lambda found: rules[1][found[0]], text) if rules else text
