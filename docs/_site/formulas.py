"""Formulas become MathML as the site is built, so that a page needs no script and no font to show them."""

import re

from docutils import nodes
from latex2mathml.converter import convert
from pygments.lexers import TextLexer
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator


def _write(translator: HTML5Translator, node: nodes.Element) -> None:
    block = isinstance(node, nodes.math_block)
    spaced = re.sub(r"\\(ln|log|exp|sin|cos|tanh)\b(?![_^])", r"\\,\g<0>\\,", node.astext())  # as TeX would
    mathml = convert(spaced, display="block" if block else "inline")
    if unknown := re.search(r"\\[a-zA-Z]+", mathml):  # the converter passes these on in silence
        logging.getLogger(__name__).warning("MathML has no %s", unknown[0], location=node)
    translator.body.append(f'<div class="formula">{mathml}</div>' if block else mathml)
    raise nodes.SkipNode


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_html_math_renderer("mathml", (_write, None), (_write, None))
    app.add_lexer("csv", TextLexer)
    return {"parallel_read_safe": True}
