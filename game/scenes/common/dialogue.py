"""Small screens that ask or tell one thing."""

from collections.abc import Callable, Sequence
from typing import Any

import pygame

from engine.errors import MindpilotError, explain
from game.app import App
from game.overlays import remedy_for
from game.scene import Scene
from game.ui import Canvas, Item, Menu, TextField, backdrop, busy, is_back, is_confirm, panel, theme

_CARD = (260, 180, 760, 340)


def _card(canvas: Canvas, title: str, text: str) -> None:
    backdrop(canvas)
    panel(canvas, _CARD)
    canvas.text(title, (300, 212), 34, bold=True, fit=680)
    canvas.paragraph(text, (300, 274, 680, 140), colour=theme.MUTED)


class Dialogue(Scene):
    """A message with a row of answers.

    Choosing an answer closes it, and then does what the answer says. Esc is the first answer.
    default: the answer that has the focus at first.
    """

    counts_as_play = False

    def __init__(self, app: App, title: str, text: str, answers: Sequence[Item] = (), default: int = 0) -> None:
        super().__init__(app)
        self.title = title
        self.text = text
        answers = answers or [Item("OK", lambda: None)]
        closing = [Item(answer.label, self._closing(answer.action)) for answer in answers]
        width = 680 if len(answers) > 1 else 240
        self.menu = Menu(closing, (300, 430, width, 56), across=True, focus=default)

    def handle(self, event: pygame.Event) -> bool:
        if is_back(event):
            self.menu.items[0].action()
            return True
        return self.menu.handle(event)

    def draw(self, canvas: Canvas, dt: float) -> None:
        _card(canvas, self.title, self.text)
        self.menu.draw(canvas)

    def close(self) -> None:
        """Called when an answer has been chosen, before it is acted on."""
        self.app.scenes.pop()

    def _closing(self, action: Callable[[], object]) -> Callable[[], None]:
        def answer() -> None:
            self.close()
            action()

        return answer


def trouble_dialogue(app: App, title: str, error: MindpilotError) -> Dialogue:
    """An error in a player's words, with a button for its remedy if the window has one."""
    words, remedy = explain(error)
    button = remedy_for(app.scenes, remedy)
    return Dialogue(app, title, words, [Item("Back", lambda: None), button] if button else [])


class Question(Scene):
    """Asks for a line of text. If `accept` refuses it, the reason is shown and the question stays."""

    counts_as_play = False
    typing = True

    def __init__(
        self,
        app: App,
        title: str,
        text: str,
        accept: Callable[[str], object],
        then: Callable[[], object],
        start: str = "",
        limit: int = 40,
    ) -> None:
        super().__init__(app)
        self.title = title
        self.text = text
        self._accept = accept
        self._then = then
        self.field = TextField((300, 356, 680, 56), start, "Type here", limit)
        self.menu = Menu([Item("OK", self._submit), Item("Cancel", app.scenes.pop)], (300, 430, 680, 56), across=True)

    def enter(self) -> None:
        pygame.key.set_repeat(400, 50)

    def leave(self) -> None:
        pygame.key.set_repeat(0)

    def handle(self, event: pygame.Event) -> bool:
        if is_back(event):
            self.app.scenes.pop()
        elif is_confirm(event):
            self._submit()
        else:
            return self.field.handle(event) or (event.type != pygame.KEYDOWN and self.menu.handle(event))
        return True

    def draw(self, canvas: Canvas, dt: float) -> None:
        _card(canvas, self.title, self.text)
        self.field.draw(canvas)
        self.menu.draw(canvas)

    def _submit(self) -> None:
        try:
            self._accept(self.field.text)
        except MindpilotError as error:
            self.text = explain(error).words
        else:
            self.app.scenes.pop()
            self._then()


class Waiting(Scene):
    """A spinner shown while `work` runs in the background.

    When that is done it closes, and `then` gets the result; after Esc, `unwanted` gets it instead.
    A `MindpilotError` closes it too, and is shown, or else handed to `failed`.
    """

    counts_as_play = False

    def __init__(
        self,
        app: App,
        text: str,
        work: Callable[[], Any],
        then: Callable[[Any], object],
        unwanted: Callable[[Any], object] = lambda _: None,
        failed: Callable[[MindpilotError], object] | None = None,
    ) -> None:
        super().__init__(app)
        self.text = text
        self._work = work
        self._then = then
        self._unwanted = unwanted
        self._refused = failed or self._show_trouble

    def enter(self) -> None:
        self.app.in_background(self._work, self._done, self._failed)

    def handle(self, event: pygame.Event) -> bool:
        if is_back(event):
            self.app.scenes.pop()
        return is_back(event)

    def draw(self, canvas: Canvas, dt: float) -> None:
        busy(canvas, self.text)

    def _done(self, result: Any) -> None:
        if self.app.scenes.top is self:
            self.app.scenes.dismiss()
            self._then(result)
        else:
            self._unwanted(result)

    def _failed(self, error: Exception) -> None:
        if self.app.scenes.top is not self:
            return
        if len(self.app.scenes) == 1 or not isinstance(error, MindpilotError):
            raise error
        self.app.scenes.dismiss()
        self._refused(error)

    def _show_trouble(self, error: MindpilotError) -> None:
        self.app.scenes.push(trouble_dialogue(self.app, "That did not work", error))
