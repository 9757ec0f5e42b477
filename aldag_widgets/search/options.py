"""The options of `learn` that shape its search. Those that a tree records are declared in `Origin`."""

from __future__ import annotations

from ..common.options import Flag, Option
from ..common.text import listing
from ..data.options import OPTION_NAMES
from ..model.origin import ORIGIN_OPTIONS
from .methods import METHODS

# With more contexts than this, a search from the saturated tree finds chance edges. It is tuned.
AUTO_CONTEXTS = 128

_QUOTED_METHODS = listing((f'"{name}"' for name in METHODS), "or")

# These say where a search starts.
START_OPTIONS = {
    "order": Option(
        'list of str or "best", optional',
        "The order of the variables. A list also selects the columns. By default it is the columns' own "
        "order, or the DAG's if the search starts from one.",
        Flag("order", "A,B,C|best"),
    ),
    "method": Option(
        'str, default "csbhc"',
        f'The search for stages: {_QUOTED_METHODS}. "grow" chooses parents and stages together, and is the '
        "one to trust on surveys.",
        Flag("text", help="The search. The default is csbhc, but grow for explain.", choices=tuple(METHODS)),
    ),
    "start": Option(
        'str, DAG or StagedTree, default "auto"',
        '"saturated", "independent", "dag" (a learned one), a given DAG, or a tree. "auto" means "saturated" '
        f'up to {AUTO_CONTEXTS} contexts for the last variable, and "dag" beyond. Growing starts from '
        '"independent".',
        Flag("text", help="auto (the default), saturated, independent, dag, a BIF file or a model string."),
    ),
}
STEERING_OPTIONS = {
    **ORIGIN_OPTIONS,
    "smoothing": Option(
        "float, default 0", "A count added to each level of each stage.", Flag("number", "COUNT")
    ),
    "tiers": Option(
        "list of lists of str, optional",
        'What comes before what, such as [["sex", "age"], ["income"]]. Variables in no tier come last.',
        Flag("repeated names", "A,B", "Give this once for each tier of variables, the earliest first."),
    ),
}
LEARN_OPTIONS = (*START_OPTIONS, *STEERING_OPTIONS, *OPTION_NAMES)
