"""No English reaches a user but through a template, which tests/report/test_translations.py holds
to its Russian and Uzbek."""

import ast
import re

import pytest

from tests.support import ROOT

# A word beside a space, or one that starts a sentence. Ids and file names are neither.
WORDS = re.compile(r"(?<![^\s(])[a-z]{2,}[,:]? | [a-z]{2,}(?![^\s.,:)])|\b[A-Z][a-z]{2,}")
NOT_PROSE = r"railcap\b|SELECT |FROM |WHERE |yyyy-mm-dd|tab: complete"
SPEAKERS = {"print", "say", "warn", "show", "worded", "joined", "bracketed", "indented"}
# These hold nothing but talk with the user, so no other string in them may be a sentence.
TALKING = ("railcap_core/cli/", "railcap_core/workflows/summary.py")
NOT_FOR_USERS = {"railcap_core/report/words/catalogues.py"}


def called(node):
    if not isinstance(node, ast.Call):
        return None
    return getattr(node.func, "id", None) or f".{getattr(node.func, 'attr', '')}"


def strings(node):
    """Those that are no template, help or docstring."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node
    elif called(node) in ("Message", ".say", ".plural"):
        for each in node.keywords:
            yield from strings(each)
    elif not (
        (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant))
        or (getattr(node, "arg", "") == "help" and isinstance(node.value, ast.Constant))
    ):
        for each in ast.iter_child_nodes(node):
            yield from strings(each)


def is_english(text):
    return WORDS.search(text) and not re.match(NOT_PROSE, text)


def error_classes(trees):
    classes = [each for tree in trees for each in tree.body if isinstance(each, ast.ClassDef)]
    names, count = {"RailcapError"}, 0
    while len(names) > count:
        count = len(names)
        names |= {each.name for each in classes if names & set(map(ast.unparse, each.bases))}
    return names


def bare_words(name, tree, errors):
    sinks = SPEAKERS | errors | {"Message", ".filled", ".ArgumentTypeError"}
    if "/settings/" in name:
        sinks |= {"ValueError"}  # pydantic hands its text on
    spoken = [each for each in ast.walk(tree) if called(each) in sinks]
    found = {
        f"{name}:{each.lineno}: {each.value!r}"
        for node in ([tree] if name.startswith(TALKING) else spoken)
        for each in strings(node)
        if is_english(each.value)
    }
    # str() gives a Message, a place or a problem in English.
    found |= {
        f"{name}:{each.lineno}: {ast.unparse(each)}"
        for node in spoken
        for each in ast.walk(node)
        if called(each) == "str"
        and re.search(r"(place(\(\))?|message|problem|reason)$", ast.unparse(each.args[0]))
    }
    return sorted(found)


def test_nothing_is_raised_printed_or_said_as_a_bare_string():
    paths = [*(ROOT / "railcap_core").rglob("*.py"), *(ROOT / "flows").glob("*.py")]
    trees = {
        path.relative_to(ROOT).as_posix(): ast.parse(path.read_text(encoding="utf-8"))
        for path in paths
    }
    errors = error_classes(trees.values())
    assert {"UsageError", "ServerDownError"} < errors
    names = sorted(trees.keys() - NOT_FOR_USERS)
    found = [each for name in names for each in bare_words(name, trees[name], errors)]
    assert not found, "\n".join(found)


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("any.py", 'raise UsageError("Wrong.")'),
        ("any.py", 'print(f"{count} files")'),
        ("any.py", 'Message("{names}", names=" and ".join(names))'),
        ("any.py", 'Message("{place}", place=str(row.place))'),
        ("model/settings/mail.py", 'raise ValueError("no address")'),
        ("railcap_core/cli/any.py", 'def lines(): yield f"Cost {cost}"'),
        ("railcap_core/cli/any.py", 'parser.add_argument("-n", help=f"at most {MOST}")'),
    ],
)
def test_a_bare_string_is_found(name, code):
    assert bare_words(name, ast.parse(code), {"UsageError"})
