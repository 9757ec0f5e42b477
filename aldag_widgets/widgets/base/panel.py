"""The base of all views: markup drawn in Python, shown by one small script that sends back clicks.

A click sends an *action*, such as ["page", 2], which calls the panel's method `_on_page(2)`. The panel is
then drawn again. controls.py makes the buttons and lists that send actions.
"""

from __future__ import annotations

import logging
import uuid
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import anywidget
import traitlets

from ...common.errors import AldagError
from ...common.progress import describe, listening
from ...draw.graph import graph_scene
from ...draw.html import Html, h
from ...draw.scene import Size
from ...draw.style import resource, stylesheet
from ...exploration.state import State
from ...export import figures
from ...fronts.exploration import Exploration
from ...fronts.front import inner
from ...fronts.tree import StagedTree
from ...model.record import Model
from .arrangement import Arrangement
from .controls import button, gauge, icon_button
from .remedies import note_markup
from .worker import Cancelled, Worker, deliver, publish, together, worker_for

Source = StagedTree | Exploration


# The scripts share one scope, so each may use what those before it define.
PANEL_SCRIPTS = ("morph.js", "scrolling.js", "transfers.js", "panel.js")
_STYLESHEETS = ("controls.css", "graph.css", "stages.css", "stepper.css", "views.css", "explorer.css")


def static_text(*names: str) -> str:
    """Return the named files of `static/`, one after another."""
    return "\n".join(resource("aldag_widgets.widgets", "static", name) for name in names)


def exploration_of(source: Source) -> Exploration:
    """Return the exploration itself, or a new one of a tree."""
    return source if isinstance(source, Exploration) else Exploration(source)


class Closing:
    """A mixin that closes a widget's `layout` along with the widget.

    The layout is a widget of its own, which ipywidgets would leave alive.
    """

    _trait_values: dict[str, Any]

    def close(self) -> None:
        """Free the widget and every widget in it."""
        super().close()  # type: ignore[misc]
        if layout := self._trait_values.get("layout"):
            layout.close()


class Panel(Closing, anywidget.AnyWidget):
    """A widget that shows markup, and answers the actions in it on a worker.

    A subclass gives `_draw`, and an `_on_<name>` method for each action in its markup.
    """

    _esm = static_text(*PANEL_SCRIPTS) + "\nexport default { render: renderPanel };"
    _css = stylesheet() + static_text(*_STYLESHEETS)
    _mends_errors = False  # Whether an error gets buttons for its remedies, which call `_on_remedy`.
    _html = traitlets.Unicode().tag(sync=True)
    _id = traitlets.Unicode().tag(sync=True)  # By this, another panel's message can carry this one's markup.
    _revision = traitlets.Int().tag(sync=True)  # See bursts.py.
    _status = traitlets.Unicode().tag(sync=True)  # Progress or an error stands here, above the content.

    def __init__(self, css_class: str, worker: Worker, **kwargs: Any) -> None:
        self._worker = worker
        self._drawn_key: object = None  # The value of `_key` at the last drawing. None forces a redraw.
        self._is_open = True
        # The first picture goes out with the widget, so there is no empty frame.
        classes = "aldag", "ag-panel", css_class
        super().__init__(
            _dom_classes=classes,
            _html=self._markup() if self._in_sight() else "",
            _id=uuid.uuid4().hex,
            **kwargs,
        )
        self.on_msg(self._receive)

    def _draw(self) -> Html:
        """Return the panel's markup."""
        raise NotImplementedError

    def _in_sight(self) -> bool:
        return True

    def _key(self) -> object:
        """Return what the picture depends on, other than the panel's own state. A change redraws it."""
        return ()

    def _steady(self) -> AbstractContextManager[Any]:
        """Return a context in which what is being drawn cannot change."""
        return nullcontext()

    def _acting(self) -> AbstractContextManager[Any]:
        """Return a context that holds redrawing back until an action is complete."""
        return nullcontext()

    def _markup(self) -> str:
        """Return the panel's markup, or an error message if drawing fails. Record the key that was drawn."""
        with self._steady():
            self._drawn_key = self._key()
            try:
                return str(self._draw())
            except Exception as error:  # One broken view must not stop the others.
                return str(h("p", self._error_markup(error), role="alert"))

    def _refresh(self) -> None:
        """Draw the panel again if its key has changed."""
        with self._steady():
            if self._is_open and self._key() != self._drawn_key:
                publish(self, "_html", self._markup())

    def _redraw(self) -> None:
        """Draw the panel again, whatever its key."""
        self._drawn_key = None
        self._refresh()

    def _receive(self, _widget: Any, content: Any, buffers: Sequence[Any]) -> None:
        """Answer a message from the browser. Cancel and Dismiss do not wait for the worker."""
        name, *arguments = content["act"]
        if name == "cancel":
            self._worker.cancel()
        elif name == "dismiss":
            self._status = ""
        else:
            self._submit(lambda: getattr(self, f"_on_{name}")(*arguments, *buffers))

    def _submit(self, work: Callable[[], object]) -> None:
        """Queue an action. The panel is redrawn after it, and shows an error as a notice."""

        def job() -> None:
            self._drawn_key = None
            status = ""
            publish(self, "_status", status)
            try:
                with self._steady(), together(), listening(self._report), self._acting():
                    work()
            except Cancelled:
                status = _notice(h("span.ag-muted", "Cancelled."))
            except Exception as error:
                status = _notice(self._error_markup(error))
            self._refresh()
            publish(self, "_status", status)

        self._worker.submit(job)

    def _report(self, label: str, done: int, total: int | None) -> None:
        """Show the progress of long work, or stop it if the user has cancelled."""
        self._worker.check()
        bar = h("progress", value=done if total else None, max=total)
        notice = h("div.ag-notice", bar, h("span", describe(label, done, total)), button("Cancel", "cancel"))
        deliver(lambda: setattr(self, "_status", str(notice)))  # It must not wait for the results.

    def _error_markup(self, error: Exception) -> Html:
        """Return an error as markup. An unexpected one is also logged."""
        if isinstance(error, AldagError):
            return note_markup(error.note, self._mends_errors, "ag-error")
        if isinstance(error, OSError | ImportError):
            return h("span.ag-error", str(error))
        logging.getLogger("aldag_widgets").error("A view failed", exc_info=error)
        return h("span.ag-error", f"Something went wrong: {type(error).__name__}: {error}")

    def close(self) -> None:
        self._is_open = False
        super().close()


def _notice(message: Html) -> str:
    return str(h("div.ag-notice", h("span", message, role="alert"), icon_button("×", "Dismiss", "dismiss")))


class Linked:
    """A mixin with what every public widget has: an exploration, its tree, and a static picture."""

    exploration: Exploration

    @property
    def tree(self) -> StagedTree:
        """The tree at the current step."""
        return self.exploration.tree

    @property
    def _state(self) -> State:
        return inner(self.exploration)

    @property
    def _model(self) -> Model:
        return self._state.tree

    def _static_picture(self) -> str | None:
        """Return the static picture as SVG, or None if there is none."""
        return figures.svg(graph_scene(self._model.aldag(), checked=self._model))

    def __repr__(self) -> str:
        return f"{type(self).__name__} of {self.tree!r}"

    def _repr_mimebundle_(self, **kwargs: Any) -> Any:
        """Return the widget with a static picture, which shows where there is no kernel."""
        bundle = super()._repr_mimebundle_(**kwargs)  # type: ignore[misc]
        data = bundle[0] if isinstance(bundle, tuple) else bundle
        if data is not None and (picture := self._static_picture()) is not None:
            data["image/svg+xml"] = picture
        return bundle


class View(Linked, Panel):
    """A panel that shows an exploration, and redraws when that changes.

    A subclass gives `_css_class` and `_draw`. It sets its own state in `_reset`, which is called at first and
    whenever the exploration begins anew. In `_watched` it returns whatever else of the exploration it shows
    besides the tree, so that a change there redraws it.
    """

    _css_class: str
    _page = 0  # The page of the view's main list, counted from 0.
    _own_size = Size(560, 480)  # The size outside an Explorer. The browser reports the real width.

    def __init__(
        self, source: Source, *, _place: tuple[Arrangement, str] | None = None, **kwargs: Any
    ) -> None:
        self.exploration = exploration_of(source)
        self._place = _place  # In an Explorer: its arrangement, and this view's name in it.
        self._epoch = self._state.epoch  # The state's epoch goes up whenever the exploration begins anew.
        self._reset()
        super().__init__(self._css_class, worker_for(self.exploration), **kwargs)
        self.exploration.observe(self._refresh)

    def _reset(self) -> None:
        """Set the view's own state to that of a new exploration."""

    @property
    def _alone(self) -> bool:
        """Whether the view stands outside an Explorer, with no graph to choose from."""
        return self._place is None

    @property
    def _room(self) -> Size:
        """The size that the view's content may take, in pixels."""
        if self._place is None:
            return self._own_size
        arrangement, name = self._place
        return arrangement.room(name) or arrangement.size

    def _in_sight(self, name: str | None = None) -> bool:
        """Return whether this view is shown, or with a `name` whether that view of the same Explorer is."""
        if self._place is None:
            return name is None
        arrangement, own_name = self._place
        return (name or own_name) in arrangement.views

    def _refresh(self) -> None:
        if self._in_sight():  # A hidden view costs a step nothing.
            super()._refresh()

    def _gauge(self) -> Html:
        """Return an invisible element that reports its width to `_on_size`. An Explorer's views need none."""
        return gauge() if self._alone else Html()

    def _on_size(self, width: int, _height: int) -> None:
        self._own_size = self._own_size._replace(width=width)

    def _on_page(self, page: int) -> None:
        self._page = page

    def _watched(self) -> object:
        """Return what the picture depends on, besides the tree."""
        return ()

    def _steady(self) -> AbstractContextManager[Any]:
        return self._state.changes.lock

    def _acting(self) -> AbstractContextManager[Any]:
        return self._state.changes.making()

    def _key(self) -> object:
        if self._epoch != self._state.epoch:
            self._epoch = self._state.epoch
            self._reset()
        tree = self._model
        # Equal trees may be drawn differently, so the id counts. Holding the tree keeps its id from reuse.
        return id(tree), tree, self._epoch, self._room, self._watched()

    def close(self) -> None:
        if hasattr(self, "exploration"):
            self.exploration.unobserve(self._refresh)
        super().close()
