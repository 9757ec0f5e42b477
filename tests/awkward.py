"""A table of levels that readers tend to take for something else."""

import pandas as pd

AWKWARD = {
    "numbers": pd.Categorical([2, 0, 1, 2], categories=[2, 0, 1]),
    "flags": [True, False, True, True],
    "ones": ["1.0", "1", "1", "1.0"],
    "words": ["None", "(0, 1]", "a,b", "≥65"],
}


def awkward():
    return pd.concat([pd.DataFrame(AWKWARD)] * 5, ignore_index=True)
