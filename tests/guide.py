"""The code blocks of docs/contributing.md."""

import re

from isingchain.storage.layout import WORKFLOW_ROOT


def section(heading):
    text = (WORKFLOW_ROOT / "docs/contributing.md").read_text("utf-8")
    return re.search(rf"^#+ {heading}\n(.*?)^##+ ", text, re.S | re.M)[1]


def commands(heading):
    return re.search(r"```sh\n(.*?)```", section(heading), re.S)[1]


def files(heading):
    """A paragraph that begins with a path is followed by a block for that file."""
    pattern = r"\n\n`([\w/.]+)` (?:[^\n]+\n)+\n```\w+\n(.*?)```"
    return dict(re.findall(pattern, section(heading), re.S))
