"""The staged trees that the paper draws, as stage vectors, with the edges and BIC that it reports."""

import aldag_widgets as aw

TITANIC = {
    "Class": ["1st", "2nd", "3rd", "Crew"],
    "Gender": ["Male", "Female"],
    "Survived": ["No", "Yes"],
    "Age": ["Child", "Adult"],
}
LIFE = {
    "Sport": ["No", "Yes"],
    "Friends": ["No", "Yes", "Unsure"],
    "Gender": ["Male", "Female"],
    "Believe": ["No", "Yes"],
    "Life": ["Low", "Medium", "High"],
}
GROWTH = {"EMP": ["10-49", "50-249", ">250"], "INPD": ["No", "Yes"], "GROWTH": ["No", "Yes"]}
BN = [
    ("Class", "Gender"),
    ("Class", "Survived"),
    ("Gender", "Survived"),
    ("Class", "Age"),
    ("Survived", "Age"),
]

FIGURES = {
    "titanic_hc": (
        TITANIC,
        {"Gender": "0012", "Survived": "01232043", "Age": "0100020313440000"},
        {
            "partial": "Class>Gender Class>Survived Class>Age",
            "local": "Gender>Survived",
            "context": "Gender>Age Survived>Age",
        },
        10440.39,
    ),
    "titanic_bn": (
        TITANIC,
        {"Gender": "0123", "Survived": "01234567", "Age": "0101232345456767"},
        {"total": "Class>Gender Class>Survived Gender>Survived Class>Age Survived>Age"},
        10502.28,
    ),
    "titanic_csbhc_as_printed": (
        TITANIC,
        {"Gender": "0012", "Survived": "01234567", "Age": "0010231111114414"},
        {
            "partial": "Class>Gender",
            "total": "Class>Survived Gender>Survived",
            "context/partial": "Class>Age",
            "context": "Gender>Age Survived>Age",
        },
        10479.87,
    ),
    "everyday_life_hc": (
        LIFE,
        {"Friends": "01", "Gender": "001222", "Believe": "001122223320", "Life": "010223230302451567676724"},
        {
            "total": "Sport>Friends Sport>Gender",
            "context/partial": "Friends>Gender",
            "context": "Sport>Believe Gender>Believe Gender>Life",
            "partial": "Friends>Believe Friends>Life",
            "local": "Sport>Life Believe>Life",
        },
        None,
    ),
    "everyday_life_csbhc": (
        LIFE,
        {"Friends": "01", "Gender": "012333", "Believe": "001122334422", "Life": "010123234544656565656565"},
        {
            "total": "Sport>Friends Sport>Gender Friends>Believe",
            "context": "Friends>Gender Sport>Believe Sport>Life Friends>Life Gender>Life Believe>Life",
        },
        None,
    ),
    "growth_subtree": (
        GROWTH,
        {"INPD": "012", "GROWTH": "011222"},
        {"total": "EMP>INPD", "partial": "EMP>GROWTH", "context": "INPD>GROWTH"},
        None,
    ),
}


def figure(name):
    levels, stages, edges, bic = FIGURES[name]
    tree = aw.StagedTree.from_stages(levels, {variable: list(vector) for variable, vector in stages.items()})
    return tree, {tuple(edge.split(">")): label for label in edges for edge in edges[label].split()}, bic
