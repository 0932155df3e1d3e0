"""The text and the report of a result, which the pipeline's own stages make when they are first wanted."""
import html
import re
import threading
from contextlib import suppress

from . import _native
from ._wording import in_python_words, user_errors

# Until its views are made, a result keeps the points for their pictures. Past this many it does not wait to be asked.
MOST_POINTS_KEPT = 50_000


class Views:
    def __init__(self, run: _native.Run | None, made: dict[str, str], points: int = 0) -> None:
        self._run = run
        self._made = made
        self._pending = set(run.views) - {"json"} if run else set()
        self._lock = threading.Lock()
        if points > MOST_POINTS_KEPT:
            threading.Thread(target=self._make_all, name="jetflow", daemon=False).start()

    def get(self, view: str) -> str | None:
        with self._lock:
            if self._run and view in self._pending:
                with user_errors():
                    self._made[view] = self._run.render(view).text
                self._pending.remove(view)
            if not self._pending:
                self._run = None
            return self._made.get(view)

    def _make_all(self) -> dict[str, str]:
        """A view that cannot be made fails when it is asked for, and not here."""
        for view in ("text", "report"):
            with suppress(ValueError, RuntimeError):
                self.get(view)
        return self._made

    def __reduce__(self) -> tuple[type["Views"], tuple[None, dict[str, str]]]:
        return Views, (None, self._make_all())


def notebook_markup(page: str) -> str:
    """The report as a part of another page: its styles reach no further than itself, and its advice names keywords."""
    def scoped(rule: re.Match[str]) -> str:
        return ", ".join(f".jetflow {selector}".removesuffix(" body") for selector in rule[1].split(", ")) + " {"

    def reworded(paragraph: re.Match[str]) -> str:
        return paragraph[1] + html.escape(in_python_words(html.unescape(paragraph[2])))

    style, _, body = page.partition("<style>")[2].partition("</style>")
    style = re.sub(r"^(.+?) \{", scoped, style, flags=re.M)
    body = re.sub(r'(<p class="(?:warning|remark)">)([^<]*)', reworded, body.rpartition("</html>")[0])
    # The further classes keep MathJax from taking dollar signs in the user's names for formulas.
    return f'<style>{style}</style><div class="jetflow tex2jax_ignore mathjax_ignore">{body}</div>'
