"""What Shift-Tab shows."""

import doctest
import inspect
import re

import pytest

import aldag_widgets as aw
from aldag_widgets.data.options import OPTION_NAMES, DataOptions
from aldag_widgets.search.options import LEARN_OPTIONS


def public():
    found = {name: getattr(aw, name) for name in aw.__all__}
    found |= {f"datasets.{name}": getattr(aw.datasets, name) for name in aw.datasets.__all__}
    for name, kind in list(found.items()):
        ours = [base for base in getattr(kind, "__mro__", ()) if base.__module__.startswith("aldag_widgets")]
        for member in {member for base in ours for member in vars(base) if not member.startswith("_")}:
            value = getattr(kind, member)
            if callable(value) or hasattr(value, "__get__"):  # not the default of a field
                found[f"{name}.{member}"] = value
    return dict(sorted(found.items()))


PUBLIC = public()


@pytest.mark.parametrize("name", PUBLIC)
def test_help_says_what_is_taken_and_returned(name):
    member = PUBLIC[name]
    text = inspect.getdoc(member)
    assert text
    assert not re.search(r"(?m)^ *\{[a-z ]+\}$", text)
    if inspect.isroutine(member) and callable(member):
        signature = inspect.signature(member)
        entries = re.findall(r"(?m)^[\w*, ]+?(?= : |$)", text.partition("Parameters\n")[2])
        assert set(signature.parameters) - {"self"} <= set(re.findall(r"\w+", " ".join(entries)))
        assert ("Returns\n" in text) == (signature.return_annotation != "None")


@pytest.mark.parametrize("name", [name for name in PUBLIC if ">>>" in (PUBLIC[name].__doc__ or "")])
def test_the_example_is_true(name):
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, {"aw": aw}, name, None, None)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example).failed == 0


@pytest.mark.parametrize(
    ("function", "options"),
    [(aw.learn, LEARN_OPTIONS), (aw.explore, LEARN_OPTIONS), (aw.read_table, OPTION_NAMES)],
)
def test_every_option_is_in_the_signature(function, options):
    assert set(options) <= set(inspect.signature(function).parameters)


def test_editors_are_told_of_every_data_option():
    assert set(DataOptions.__annotations__) == set(OPTION_NAMES)
