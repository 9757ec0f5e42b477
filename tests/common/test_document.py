import pytest

from aldag_widgets.common.document import _escaped


@pytest.mark.parametrize(
    ("text", "written"), [("1. a", r"1\. a"), ("12) a", r"12\) a"), ("a 1. b", "a 1. b")]
)
def test_a_number_does_not_start_a_list(text, written):
    assert _escaped(text, in_cell=False) == written
    assert _escaped(text, in_cell=True) == text
