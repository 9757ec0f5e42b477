"""The view of the ALDAG: a cytoscape canvas between a toolbar and a legend."""
