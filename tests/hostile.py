"""A table whose names mean something in HTML, TeX, DOT, BIF, Python, CSS or a spreadsheet."""

import aldag_widgets as aw

NAMES = {
    "Class": '<img src=x onerror="window.hacked=1">',
    "Gender": "data(id) \\input{x} $%&#_^~",
    "Survived": "=1+1 '''\"\"\" {{ 7*7 }}",
    "Age": "</script><a href=#>≥é; variable",
}
LEVELS = {
    "1st": "a,b",
    "2nd": "(0, 1]",
    "3rd": "<b>]]>&amp;",
    "Crew": 'table "\\',
    "Male": "None",
    "No": "@x|y",
    "Child": "≥65",
}


def hostile():
    data = aw.datasets.titanic().apply(lambda column: column.cat.rename_categories(LEVELS))
    data.attrs["aldag_widgets"] = {"name": "</title><script>window.hacked=1</script>"}
    return data.rename(columns=NAMES)
