"""Bundled data sets, each a frame of categoricals. docs/datasets.md gives sources, terms and binning."""

from __future__ import annotations

import json
from importlib.resources import files

import numpy as np
import pandas as pd

from .counts import categorical
from .raw import ATTRS_KEY

__all__ = ["health_insurance", "medical_care", "titanic"]


def titanic() -> pd.DataFrame:
    """Return the 2,201 people aboard the Titanic: Class, Gender, Survived, Age (Dawson 1995).

    Returns
    -------
    pandas.DataFrame
    """
    return _expand("titanic", "Titanic")


def health_insurance() -> pd.DataFrame:
    """Return 6 variables on 8,802 US workers (Perry and Rosen 2004).

    They come from the 1996 Medical Expenditure Panel Survey.

    Returns
    -------
    pandas.DataFrame
    """
    return _expand("health_insurance", "Health insurance")


def medical_care() -> pd.DataFrame:
    """Return 15 variables on 4,406 people over 65 in a 1987-88 US health survey (Deb and Trivedi 1997).

    Returns
    -------
    pandas.DataFrame
    """
    return _expand("medical_care", "Medical care")


def _expand(file: str, title: str) -> pd.DataFrame:
    """Return a bundled count table as a frame with a row for each person."""
    table = json.loads(files(__package__).joinpath("bundled", f"{file}.json").read_bytes())
    *columns, counts = np.array(table["rows"]).T
    levels = table["levels"]
    frame = pd.DataFrame(
        {name: categorical(codes.repeat(counts), levels[name]) for name, codes in zip(levels, columns)}
    )
    frame.attrs[ATTRS_KEY] = {"name": title}
    return frame
