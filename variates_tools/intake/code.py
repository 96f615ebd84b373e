"""What can be told about a cell's text without running it."""

import ast
import re
import warnings

DEFINITION = re.compile(r"^(?:def|class) +(\w+)", re.MULTILINE)
ALIAS = re.compile(r"^(\w+) *= *(?:lambda\b|[A-Za-z_][\w.]* *$)", re.MULTILINE)
MAGIC = re.compile(r"^([ \t]*)[%!](?!\[).*", re.MULTILINE)
FENCE = re.compile(r"^```\w* *$\n?", re.MULTILINE)
SENTENCE = re.compile(r"(?:\b[^\W\d_]{1,20}[,.:;]? ){3}[^\W\d_]")


def lines(source: str) -> list[str]:
    """The lines that are not blank, without the trailing space that editors add and remove."""
    return [line.rstrip() for line in source.split("\n") if line.strip()]


def parse(source: str) -> ast.Module | None:
    """The syntax tree of a cell, its magics apart, or None if it is not Python."""
    if len(source) > 50_000:
        return None
    with warnings.catch_warnings(action="ignore"):
        try:
            return ast.parse(MAGIC.sub(r"\1pass", source))
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            return None


def defined(source: str) -> set[str]:
    """The functions that a cell defines at its top level, even if it has a syntax error."""
    return {*DEFINITION.findall(source), *ALIAS.findall(source)}


def stubs(source: str) -> dict[str, range]:
    """The functions that only raise NotImplementedError, and the lines that each takes up."""
    tree = parse(source) if "NotImplementedError" in source else None
    last = (
        {node.name: node for node in tree.body if isinstance(node, ast.FunctionDef)} if tree else {}
    )
    return {
        name: range(node.lineno - 1, node.end_lineno or node.lineno)
        for name, node in last.items()
        if not node.decorator_list
        and all(isinstance(step, ast.Raise) or _is_text(step) for step in node.body)
    }


def is_prose(source: str) -> bool:
    """Is this code cell really a piece of writing: sentences, bare or in comments or quotes?"""
    if not SENTENCE.search(source) or source.startswith(("!", "def ", "import ", "from ")):
        return False
    tree = parse(source)
    return tree is None or source.startswith("%%markdown") or all(map(_is_text, tree.body))


def _is_text(step: ast.stmt) -> bool:
    match step:
        case ast.Expr(ast.Constant() | ast.Call(ast.Name("print"), [ast.Constant()])):
            return True
    return False
