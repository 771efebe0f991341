"""How a result shows itself in a notebook."""

from html import escape

Facts = list[tuple[str, str]]


class Viewable:
    """Gives a notebook a table of labelled lines in place of the `repr`."""

    def _facts(self) -> Facts:
        raise NotImplementedError

    def _repr_html_(self) -> str:
        left = 'style="text-align:left"'
        rows = "".join(
            f"<tr><th {left}>{escape(label)}</th><td {left}>{escape(text)}</td></tr>"
            for label, text in self._facts()
        )
        return f"<table><caption {left}>{type(self).__name__}</caption>{rows}</table>"


def facts_of(thing: Viewable) -> Facts:
    """The labelled lines that say what `thing` is."""
    return thing._facts()  # noqa: SLF001
