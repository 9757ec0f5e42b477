"""A staging matrix as HTML: which columns to show, their table, and the sentences about them."""
