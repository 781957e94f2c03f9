"""A page within a notebook."""

import html


def frame(page: str, title: str) -> str:
    """It cannot reach the notebook, nor the notebook's style reach it."""
    given = f'title="{html.escape(title)}" srcdoc="{html.escape(page)}"'
    return f'<div><iframe {given} sandbox="allow-scripts" style="width: 100%; height: 560px; border: 0"></iframe></div>'
