"""Voila, opening the browser at an address with the token, which its own launch leaves out."""

from __future__ import annotations

import html
import threading
import webbrowser
from pathlib import Path

from voila import app


class Voila(app.Voila):  # type: ignore[misc]
    """Its flags are bound to this name."""

    def launch_browser(self) -> None:
        # By way of a file in the notebook's private folder, since anyone can read a command line.
        address = html.escape(f"{self.connection_url}?token={self.identity_provider.token}")
        page = Path(self.notebook_path).resolve().with_name("open.html")
        page.write_text(f'<meta http-equiv="refresh" content="0;url={address}">', encoding="utf-8")
        threading.Thread(target=webbrowser.open, args=[page.as_uri()], daemon=True).start()


if __name__ == "__main__":
    Voila.launch_instance()
