"""Running a notebook in a kernel of this environment."""

import nbclient


def execute(book, folder):
    """Fails on an error in a cell. Returns what the cells printed to standard error."""
    client = nbclient.NotebookClient(
        book, timeout=300, resources={"metadata": {"path": str(folder)}}, store_widget_state=False
    )
    client.execute()
    return "".join(
        o["text"] for cell in book.cells for o in cell.get("outputs", ()) if o.get("name") == "stderr"
    )
