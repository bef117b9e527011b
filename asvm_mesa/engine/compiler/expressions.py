"""Each kind of expression."""

import ast
import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from asvm_mesa.engine.compiler import (
    iteration,
    kinds,
    library,
    lists,
    members,
    operators,
    reductions,
    relations,
    sequences,
)
from asvm_mesa.engine.compiler.kinds import ANY, BOOL, NETWORK, NOTHING, RANDOM, Form, Value
from asvm_mesa.engine.compiler.refusal import remedy_for

if TYPE_CHECKING:
    from asvm_mesa.engine.compiler.translator import Translator

_ORDERS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_REMEDIES: dict[type, tuple[str, str]] = {
    **dict.fromkeys((ast.Dict, ast.DictComp), ("a dictionary", remedy_for(dict))),
    **dict.fromkeys((ast.Set, ast.SetComp), ("a set", remedy_for(set))),
    ast.Lambda: ("a lambda that is not a key to sort by", "Make it a method."),
    ast.GeneratorExp: ("a generator that is kept", "Put list(…) around it, or loop over it."),
    ast.Starred: ("a * in this call", "Pass the sequence itself, or its items one by one."),
    ast.JoinedStr: ("an f-string", "Compare words that are written out."),
    ast.Yield: ("yield", "Return a list comprehension."),
}


def evaluate(t: "Translator", node: ast.expr) -> Value:
    """Write the code for an expression. Its value may be a view: see ``Translator.view``."""
    match node:
        case ast.Constant(literal):
            return t.literal(literal)
        case ast.Name(name):
            return t.load(name)
        case ast.NamedExpr(target, source):
            t.bind(target, value := t.value(source))
            return value
        case ast.Attribute(owner, name):
            return t.attribute(t.view(owner), name)
        case ast.Tuple(items) | ast.List(items):
            shown = _display(t, items)
            return lists.made(t, shown) if isinstance(node, ast.List) else _as_tuple(shown)
        case ast.ListComp(element, clauses):
            return lists.made(t, iteration.generating(t, element, clauses, lambda w: w.listed(t)))
        case ast.Subscript(owner, ast.Slice(low, high, step)):
            whole = t.value(owner)
            bounds = [t.value(part) if part else NOTHING for part in (low, high, step)]
            whole = sequences.sequence(t, sequences.present(t, whole, lambda none: none[0]))
            return lists.like(t, sequences.sliced(t, whole, *bounds), whole.kind)
        case ast.Subscript(owner, index):
            return t.with_view(owner, lambda whole: sequences.subscript(t, whole, t.value(index)))
        case ast.BinOp(left, sign, right):
            return lists.arithmetic(t, type(sign), t.value(left), t.value(right))
        case ast.Compare(left, signs, others):
            return _chain(t, t.value(left), signs, others, is_kept=True)
        case ast.UnaryOp(ast.Not()):
            return Value(BOOL, (condition(t, node),))
        case ast.UnaryOp(ast.Invert(), operand):
            operators.scalars(t, "the operator ~", value := t.value(operand))
            return t.ask(operator.invert, [value], ANY)
        case ast.UnaryOp(sign, operand):
            function: Any = operator.neg if isinstance(sign, ast.USub) else operator.pos
            return operators.signed(t, function, t.value(operand))
        case ast.BoolOp(sign, operands):
            return _first_decisive(t, sign, [lambda n=n: t.value(n) for n in operands])  # type: ignore[misc]
        case ast.IfExp(test, yes, no):
            return _one_of_two(t, t.test(test), yes, no)
        case ast.Call():
            return _call(t, node.func, node)
    problem = f"the expression {ast.unparse(node)}", "Write it with loops and single values."
    raise t.refuse(*_REMEDIES.get(type(node), problem))


def condition(t: "Translator", node: ast.expr) -> str:
    """The code for an expression's truth."""
    match node:
        case ast.UnaryOp(ast.Not(), operand):
            return operators.negation(t, t.test(operand))
        case ast.BoolOp(sign, operands):
            tests = [lambda n=n: Value(BOOL, (t.test(n),)) for n in operands]
            return _first_decisive(t, sign, tests).code  # type: ignore[arg-type]
        case ast.Compare(left, signs, others):
            return _chain(t, t.value(left), signs, others, is_kept=False).code
    return sequences.truth(t, t.view(node))


def _first_decisive(
    t: "Translator", sign: ast.boolop, operands: list[Callable[[], Value]]
) -> Value:
    """``a and b`` or ``a or b``. An operand is evaluated only if it is needed."""
    value = operands[0]()
    if len(operands) == 1:
        return value
    arms = [lambda: value, lambda: _first_decisive(t, sign, operands[1:])]
    return t.branch(sequences.truth(t, value), *(arms if isinstance(sign, ast.Or) else arms[::-1]))


def _chain(
    t: "Translator", left: Value, signs: list[ast.cmpop], others: list[ast.expr], is_kept: bool
) -> Value:
    """``left < a <= b`` and the like. Unless the result is kept, only its truth matters."""
    sign, node = signs[0], others[0]
    if not isinstance(sign, ast.In | ast.NotIn):
        right = t.value(node)
    else:
        right = _display(t, node.elts) if isinstance(node, ast.Set) else t.view(node)
    result = _compared(t, sign, left, right, is_kept)
    if len(signs) == 1:
        return result

    def rest() -> Value:
        return _chain(t, t.kept(right), signs[1:], others[1:], is_kept)

    return t.branch(sequences.truth(t, result), rest, lambda: result)


def _compared(t: "Translator", sign: ast.cmpop, left: Value, right: Value, is_kept: bool) -> Value:
    """One link of a chain of comparisons."""
    match sign:
        case ast.In() | ast.NotIn():
            holds, is_kept = reductions.contains(t, right, left), False
        case ast.Is() | ast.IsNot():
            holds, is_kept = relations.equal(t, left, right, identical=True), False
        case ast.Eq() | ast.NotEq():
            holds = relations.equal(t, left, right)
        case _:
            return relations.ordered(t, _ORDERS[type(sign)], left, right, is_kept)
    if isinstance(sign, ast.NotIn | ast.NotEq | ast.IsNot):
        holds = operators.negation(t, holds)
    return relations.outcome(t, holds, left, right) if is_kept else Value(BOOL, (holds,))


def _one_of_two(t: "Translator", test: str, yes: ast.expr, no: ast.expr) -> Value:
    """``yes if test else no``: without a jump if neither arm has anything to compute."""

    def is_known(node: ast.expr) -> bool:
        if isinstance(node, ast.Tuple):
            return all(map(is_known, node.elts))
        return isinstance(node, ast.Name) and t.is_bound(node.id) == "True"

    if test.startswith("v") and is_known(yes) and is_known(no):
        return t.select(test, t.value(yes), t.value(no))
    return t.branch(test, lambda: t.value(yes), lambda: t.value(no))


def _display(t: "Translator", nodes: list[ast.expr]) -> Value:
    """The items of expressions that stand between commas, some perhaps with a star."""
    pieces = [
        iteration.listed(t, node.value)
        if isinstance(node, ast.Starred)
        else kinds.tuple_of(t.value(node))
        for node in nodes
    ]
    return lists.joined(t, pieces)


def _as_tuple(items: Value) -> Value:
    return items if items.kind.form == Form.TUPLE else kinds.with_origin(items, tuple)


def _call(t: "Translator", function: ast.expr, node: ast.Call) -> Value:
    """Evaluate what is called, then the arguments from left to right, and write the call."""
    if isinstance(function, ast.IfExp):
        arms = (lambda f=f: t.kept(_call(t, f, node)) for f in (function.body, function.orelse))
        return t.branch(t.test(function.test), *arms)
    callee = t.value(function)
    named = {keyword.arg: keyword.value for keyword in node.keywords if keyword.arg}
    if len(named) < len(node.keywords):
        raise t.refuse("arguments from **", "Name each argument.")
    for builtin, write in library.ON_SYNTAX.items():
        if callee == kinds.constant(builtin):
            return t.call_native(write, [t, *node.args], named)
    if callee.kind.form == Form.METHOD and (writes := members.on_syntax(callee)):
        return t.call_native(writes, [t, members.receiver_of(callee), *node.args], named)
    if callee.kind.form == Form.CONSTANT and callee not in map(kinds.constant, library.ON_VALUES):
        t.refuse_foreign(callee.kind.of.thing)  # mending its arguments first would be in vain
    is_choice = callee in [
        kinds.method(Value(k), members.Name("choice")) for k in (NETWORK, RANDOM)
    ]
    if is_choice and len(node.args) == 1 and not isinstance(node.args[0], ast.Starred):
        arguments = [t.view(node.args[0])]  # the neighbours need no copy
    else:
        given = _display(t, node.args)
        if given.kind.form != Form.TUPLE:
            raise t.refuse("a * before anything but a tuple", "Pass the sequence itself.")
        arguments = kinds.items_of(given)
    return t.call_value(callee, arguments, {name: t.value(n) for name, n in named.items()})
