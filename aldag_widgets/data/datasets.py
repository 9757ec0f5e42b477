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
    """The 2,201 people aboard the Titanic: Class, Gender, Survived, Age (Dawson 1995).

    Returns
    -------
    pandas.DataFrame
    """
    return _expand("titanic", "Titanic")


def health_insurance() -> pd.DataFrame:
    """8,802 US workers in the 1996 Medical Expenditure Panel Survey; 6 variables (Perry and Rosen 2004).

    Returns
    -------
    pandas.DataFrame
    """
    return _expand("health_insurance", "Health insurance")


def medical_care() -> pd.DataFrame:
    """4,406 people over 65 in a 1987-88 US health survey; 15 variables (Deb and Trivedi 1997).

    Returns
    -------
    pandas.DataFrame
    """
    return _expand("medical_care", "Medical care")


def _expand(file: str, title: str) -> pd.DataFrame:
    table = json.loads(files(__package__).joinpath("bundled", f"{file}.json").read_bytes())
    *columns, counts = np.array(table["rows"]).T
    levels = table["levels"]
    frame = pd.DataFrame(
        {name: categorical(codes.repeat(counts), levels[name]) for name, codes in zip(levels, columns)}
    )
    frame.attrs[ATTRS_KEY] = {"name": title}
    return frame
