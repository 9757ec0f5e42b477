import pytest

from aldag_widgets.data.ordering import levels_text


@pytest.mark.parametrize(
    ("levels", "words"),
    [
        ((1, 2, 3), "2 or less"),
        ((3, 1, 2), "3 or 1"),
        (("≤1", "(1, 2]", ">2"), "≤2"),
        (("≤1", ">2", "(1, 2]"), "≤1 or >2"),
        (("≤1", "other", ">1"), "≤1 or other"),
    ],
)
def test_a_range_is_worded_only_where_it_is_one(levels, words):
    assert levels_text(levels, [0, 1], 3) == words
