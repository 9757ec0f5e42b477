"""Voila, as `aldag explore --app` runs it: it opens with the token, and leaves no kernel behind."""

from __future__ import annotations

import html
import threading
import webbrowser
from pathlib import Path
from typing import Any

from jupyter_core.utils import ensure_async
from jupyter_server.auth import PasswordIdentityProvider
from voila import app

# A kernel that has lost its page, say in a crash, is ended after this long. One with a page open never is.
_ABANDONED_SECONDS = 600
_LOOK_EVERY_SECONDS = 60


class _Identity(PasswordIdentityProvider):
    """An identity provider that lets a page end its own kernel when it closes."""

    async def get_user(self, handler: Any) -> Any:
        """Return the user, and set the `_xsrf` cookie that a request to end the kernel must carry."""
        user = await ensure_async(super().get_user(handler))
        if user is not None:
            handler.current_user = user  # The cookie is made for the current user.
            handler.xsrf_token  # noqa: B018 - Reading it sets the cookie.
        return user


class Voila(app.Voila):  # type: ignore[misc]
    """A Voila server that opens its page with the token, and ends kernels that have been abandoned.

    The class must keep this name, because flags such as `--Voila.ip` are bound to it.
    """

    def init_settings(self) -> Any:
        """Return Voila's settings, with abandoned kernels ended unless the user has configured otherwise."""
        self.identity_provider_class = _Identity
        culling = {"cull_idle_timeout": _ABANDONED_SECONDS, "cull_interval": _LOOK_EVERY_SECONDS}
        configured = dict(self.config.MappingKernelManager)
        self.config.MappingKernelManager.update(culling | configured)
        return super().init_settings()

    def launch_browser(self) -> None:
        """Open an address with the token, which Voila's own launch leaves out."""
        # Anyone can read a command line, so the token goes into a file in the notebook's private folder.
        address = html.escape(f"{self.connection_url}?token={self.identity_provider.token}")
        page = Path(self.notebook_path).resolve().with_name("open.html")
        page.write_text(f'<meta http-equiv="refresh" content="0;url={address}">', encoding="utf-8")
        threading.Thread(target=webbrowser.open, args=[page.as_uri()], daemon=True).start()


if __name__ == "__main__":
    Voila.launch_instance()
