"""What the runtime says about one place, in the form that score.ts reads."""
from typing import NotRequired, TypedDict


class Verdict(TypedDict):
    # A rule's name, or `collected` for whether a runner loads the file.
    rule: str
    file: str
    what: str
    # The first and last line where a finding counts. The whole file if absent.
    lines: NotRequired[list[int]]
    # The rule should say nothing here.
    sound: NotRequired[bool]
    # The file with the fault in it, if that is not what the disk holds.
    text: NotRequired[str]
    stack: NotRequired[list[str]]
