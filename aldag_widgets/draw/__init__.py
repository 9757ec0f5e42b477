"""The drawing code that the widgets, the reprs and the exported files share.

A picture is a `Scene`, which is a list of shapes (see scene.py). Tables and sentences are pieces of HTML (see
html.py). A function with the argument `live` draws for a widget when that is true, and for a static page
otherwise.
"""
