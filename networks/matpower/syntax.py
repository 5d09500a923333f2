"""Parse the small part of MATLAB that case files use into statements and expression trees."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from networks.errors import Fault, InputError
from networks.matpower.tokens import Token, tokenize
from networks.tables import limits

# Loosest first. Signs bind between products and powers.
BINARY_LEVELS = (
    ("||",),
    ("&&",),
    ("|",),
    ("&",),
    ("==", "~=", "!=", "<", "<=", ">", ">="),
    (":",),
    ("+", "-"),
    ("*", "/", ".*", "./"),
)
LEVEL_OF = {operator: level for level, operators in enumerate(BINARY_LEVELS) for operator in operators}
SIGNS = ("+", "-", "~", "!")
SEPARATORS = ("newline", ";", ",")
UNSUPPORTED = ("for", "while", "switch", "try", "parfor", "global", "persistent", "function")
# Commands that only set up the session or show something. They may be written with words and no brackets.
IDLE_COMMANDS = (
    *("clc", "close", "format", "warning", "more", "echo", "diary", "pkg", "addpath", "tic", "toc", "pause"),
    *("disp", "display", "fprintf", "printf", "printpf", "who", "whos", "save", "savecase"),
    *("figure", "clf", "plot", "bar", "subplot", "hold", "grid", "axis", "title", "xlabel", "ylabel", "legend"),
)
CLEARING_COMMANDS = ("clear", "clearvars")


@dataclass(frozen=True)
class Node:
    """`parts` holds child nodes. A list's parts are rows; a chain's are operands, with `text` its operators."""

    kind: str
    line: int
    text: str = ""
    parts: tuple["Node", ...] = ()


def assigned_names(target: Node) -> list[str]:
    """The name, or the bracketed list of names, to the left of an equals sign."""
    if target.kind == "name":
        return [target.text]
    return [name.text for row in target.parts for name in row.parts]


class Parser:
    def __init__(self, text: str, label: str) -> None:
        self._label = label
        self._tokens = tokenize(text, label)
        self._token = next(self._tokens)
        self._next = next(self._tokens)
        self._depth = 0
        self._node_count = 0

    def program(self) -> tuple[list[str], list[Node]]:
        """The names of the variables that the file returns, of which a script has none, and its statements."""
        self._skip_separators()
        returned = self._function_line() if self._at_word("function") else []
        statements = self._block()
        if self._at_word("end", "endfunction"):
            self._advance()
            self._skip_separators()
        self._expect("end")
        return returned, statements

    def _function_line(self) -> list[str]:
        self._advance()
        target = self._primary()
        has_outputs = self._token.kind == "="
        # MATLAB goes by the file's name, so the function's own may be anything.
        while self._token.kind not in (*SEPARATORS, "(", "end"):
            self._advance()
        if self._token.kind == "(":
            self._arguments()
        return assigned_names(target) if has_outputs else []

    def _block(self) -> list[Node]:
        statements = []
        self._skip_separators()
        while self._token.kind != "end" and not self._at_word("end", "endif", "endfunction", "else", "elseif"):
            statements.append(self._statement())
            if self._token.kind not in (*SEPARATORS, "end"):
                raise self._unexpected()
            self._skip_separators()
        return statements

    def _statement(self) -> Node:
        line = self._token.line
        if self._at_word("if"):
            return self._conditional()
        if self._at_word(*UNSUPPORTED):
            raise self._error(f"'{self._token.text}' statements are not supported in a case file")
        if self._at_word(*IDLE_COMMANDS, *CLEARING_COMMANDS) and self._has_word_arguments():
            return self._command_with_words()
        target = self._postfix(in_list=False)
        if self._token.kind != "=":
            return Node("command", line, parts=(target,))
        self._advance()
        return Node("assign", line, parts=(target, self._expression(in_list=False)))

    def _has_word_arguments(self) -> bool:
        return self._next.spaced and self._next.kind in ("name", "number", "string", "-")

    def _command_with_words(self) -> Node:
        """`clear a b` means clear('a', 'b')."""
        command = self._advance()
        text = ""
        while self._token.kind not in (*SEPARATORS, "end"):
            token = self._advance()
            text += f" {token.text}" if token.spaced else token.text
        words = [Node("string", command.line, word) for word in text.split()]
        call = Node("index", command.line, parts=(Node("name", command.line, command.text), *words))
        return Node("command", command.line, parts=(call,))

    def _conditional(self) -> Node:
        with self._nested():
            line = self._advance().line
            condition = self._expression(in_list=False)
            then = self._block()
            otherwise = []
            if self._at_word("elseif"):
                otherwise = [self._conditional()]
            else:
                if self._at_word("else"):
                    self._advance()
                    otherwise = self._block()
                if not self._at_word("end", "endif"):
                    raise self._error("this 'if' has no 'end'", line)
                self._advance()
            blocks = (Node("block", line, parts=tuple(block)) for block in (then, otherwise))
            return Node("if", line, parts=(condition, *blocks))

    def _expression(self, *, in_list: bool, lowest: int = 0) -> Node:
        left = self._signed(in_list=in_list)
        while self._binary_level(in_list) >= lowest:
            level = self._binary_level(in_list)
            # One flat node for a whole run of operators keeps long sums from nesting.
            operators = []
            operands = [left]
            while self._binary_level(in_list) == level:
                operators.append(self._advance().kind)
                operands.append(self._expression(in_list=in_list, lowest=level + 1))
            left = Node("chain", left.line, " ".join(operators), tuple(operands))
        return left

    def _binary_level(self, in_list: bool) -> int:
        """-1 if no operator comes next. In a list, the sign in `1 -2` starts a new element."""
        is_sign = self._token.kind in ("+", "-") and self._token.spaced and not self._next.spaced
        if in_list and is_sign:
            return -1
        return LEVEL_OF.get(self._token.kind, -1)

    def _signed(self, *, in_list: bool, is_exponent: bool = False) -> Node:
        if self._token.kind in SIGNS:
            with self._nested():
                sign = self._advance()
                return Node("sign", sign.line, sign.kind, (self._signed(in_list=in_list, is_exponent=is_exponent),))
        operators = []
        operands = [self._postfix(in_list=in_list)]
        while not is_exponent and self._token.kind in ("^", ".^"):
            operators.append(self._advance().kind)
            operands.append(self._signed(in_list=in_list, is_exponent=True))
        if operators and operands[-1].kind == "transpose":
            raise self._error("put brackets around a power that is transposed")
        if not operators:
            return operands[0]
        return Node("chain", operands[0].line, " ".join(operators), tuple(operands))

    def _postfix(self, *, in_list: bool) -> Node:
        node = self._primary()
        for _ in range(limits.NESTING):
            if in_list and self._token.spaced:
                return node
            if self._token.kind == "(":
                node = Node("index", node.line, parts=(node, *self._arguments()))
            elif self._token.kind == ".":
                self._advance()
                node = Node("field", node.line, self._expect("name").text, (node,))
            elif self._token.kind in ("'", ".'"):
                node = Node("transpose", self._advance().line, parts=(node,))
            else:
                return node
        raise limits.past_limit(self._label, "levels of nesting", limits.NESTING, node.line)

    def _arguments(self) -> list[Node]:
        with self._nested():
            self._advance()
            arguments: list[Node] = []
            while self._token.kind != ")":
                if arguments:
                    self._expect(",")
                whole = self._token.kind == ":" and self._next.kind in (",", ")")
                arguments.append(Node("all", self._advance().line) if whole else self._expression(in_list=False))
            self._advance()
            return arguments

    def _primary(self) -> Node:
        token = self._token
        self._node_count += 1
        if self._node_count > limits.TERMS:
            raise limits.past_limit(self._label, "terms outside rows of plain numbers", limits.TERMS, token.line)
        if token.kind in ("number", "name", "string"):
            return Node(self._advance().kind, token.line, token.text)
        if token.kind not in ("(", "[", "{"):
            raise self._unexpected()
        with self._nested():
            self._advance()
            if token.kind != "(":
                return self._list(token)
            node = self._expression(in_list=False)
            self._expect(")")
            return Node("group", token.line, parts=(node,))

    def _list(self, opening: Token) -> Node:
        closing = "]" if opening.kind == "[" else "}"
        rows: list[Node] = []
        while self._token.kind != closing:
            if self._token.kind == "end":
                raise self._error(f"this '{opening.kind}' is never closed", opening.line)
            if len(rows) > limits.MATRIX_ROWS:
                raise limits.past_limit(self._label, "rows", limits.MATRIX_ROWS, opening.line)
            if self._token.kind in ("newline", ";"):
                self._advance()
            elif self._token.kind == "row":
                rows.append(Node("plain row", self._token.line, self._advance().text))
            else:
                rows.append(self._row(closing))
        self._advance()
        return Node("matrix" if opening.kind == "[" else "cells", opening.line, parts=tuple(rows))

    def _row(self, closing: str) -> Node:
        line = self._token.line
        elements = []
        while self._token.kind not in (closing, "newline", ";", "end"):
            if self._token.kind == "~" and self._next.kind in (",", "]"):
                elements.append(Node("name", line, self._advance().text))
            else:
                elements.append(self._expression(in_list=True))
            if self._token.kind == ",":
                self._advance()
            elif not self._token.spaced and self._token.kind not in (closing, "newline", ";"):
                raise self._unexpected()
        return Node("row", line, parts=tuple(elements))

    @contextmanager
    def _nested(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > limits.NESTING:
            raise limits.past_limit(self._label, "levels of nesting", limits.NESTING, self._token.line)
        yield
        self._depth -= 1

    def _advance(self) -> Token:
        token = self._token
        self._token = self._next
        self._next = next(self._tokens)
        return token

    def _expect(self, kind: str) -> Token:
        if self._token.kind != kind:
            raise self._unexpected()
        return self._advance()

    def _at_word(self, *words: str) -> bool:
        return self._token.kind == "name" and self._token.text in words

    def _skip_separators(self) -> None:
        while self._token.kind in SEPARATORS:
            self._advance()

    def _unexpected(self) -> InputError:
        shown = {"newline": "the end of the line", "end": self._token.text}
        return self._error(f"did not expect {shown.get(self._token.kind, repr(self._token.text[:30]))} here")

    def _error(self, message: str, line: int | None = None) -> InputError:
        return InputError(Fault(message, self._label, line or self._token.line))
