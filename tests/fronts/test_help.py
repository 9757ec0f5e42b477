"""What Shift-Tab shows."""

import doctest
import inspect
import re

import pytest

import aldag_widgets as aw
from aldag_widgets.data.options import OPTION_NAMES, DataOptions
from aldag_widgets.search.options import LEARN_OPTIONS


def public_members(kind):
    our_bases = [base for base in kind.__mro__ if base.__module__.startswith("aldag_widgets")]
    names = {name for base in our_bases for name in vars(base) if not name.startswith("_")}
    members = {name: getattr(kind, name) for name in names}
    # Methods and properties have help, but the default of a field has none.
    return {name: value for name, value in members.items() if callable(value) or hasattr(value, "__get__")}


def public_objects():
    objects = {name: getattr(aw, name) for name in aw.__all__}
    objects |= {f"datasets.{name}": getattr(aw.datasets, name) for name in aw.datasets.__all__}
    classes = {name: value for name, value in objects.items() if inspect.isclass(value)}
    for class_name, kind in classes.items():
        objects |= {f"{class_name}.{name}": value for name, value in public_members(kind).items()}
    return dict(sorted(objects.items()))


PUBLIC = public_objects()
UNFILLED_SECTION = re.compile(r"(?m)^ *\{[a-z ]+\}$")
# An entry begins with the names of its parameters, such as "a, b : str" or "**options".
ENTRY_NAMES = re.compile(r"(?m)^[\w*, ]+?(?= : |$)")


@pytest.mark.parametrize("name", PUBLIC)
def test_help_says_what_is_taken_and_returned(name):
    member = PUBLIC[name]
    text = inspect.getdoc(member)
    assert text
    assert not UNFILLED_SECTION.search(text)
    if inspect.isroutine(member) and callable(member):
        signature = inspect.signature(member)
        entries = ENTRY_NAMES.findall(text.partition("Parameters\n")[2])
        described = set(re.findall(r"\w+", " ".join(entries)))
        assert set(signature.parameters) - {"self"} <= described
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
