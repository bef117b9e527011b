"""Each kind of statement."""

import ast
from typing import TYPE_CHECKING, Any

from asvm_mesa.engine.compiler import inputs, iteration, kinds, lists, members, sequences
from asvm_mesa.engine.compiler.kinds import INT, NOTHING, Form, Value
from asvm_mesa.engine.compiler.writer import RESULT, Exit, Unreachable

if TYPE_CHECKING:
    from asvm_mesa.engine.compiler.translator import Translator

_REMEDIES: dict[type, tuple[str, str]] = {
    ast.Try: ("try", "Test for the case with if."),
    ast.With: ("with", "Do without it in a rule."),
    ast.Match: ("match", "Use if and elif."),
    ast.Delete: ("del", "Set the name to None."),
    ast.Global: ("changing a global", "Keep the value in an attribute of the model."),
    ast.Nonlocal: ("changing an outer variable", "Keep the value in an attribute of the model."),
    ast.FunctionDef: ("a function within a function", "Make it a method."),
    ast.Import: ("an import within a function", "Import at the top of the file."),
    ast.ImportFrom: ("an import within a function", "Import at the top of the file."),
}


def execute(t: "Translator", node: ast.stmt) -> None:
    """Write the code for a statement."""
    match node:
        case ast.Pass() | ast.Expr(ast.Constant()) | ast.AnnAssign(value=None):
            pass
        case ast.Expr(source):
            t.view(source)
        case ast.Assign(targets, source):
            value = t.value(source)
            for target in targets:
                t.bind(target, value)
        case ast.AnnAssign(target, _, source) if source:
            t.bind(target, t.value(source))
        case ast.AugAssign(ast.Attribute(owner, name), sign, source):
            receiver = t.value(owner)
            before = t.attribute(receiver, name)
            members.write(t, receiver, name, lists.in_place(t, type(sign), before, source))
        case ast.AugAssign(ast.Subscript(owner, index), sign, source):
            items, key = t.value(owner), t.value(index)
            before = sequences.subscript(t, items, key)
            lists.store(t, items, key, lists.in_place(t, type(sign), before, source))
        case ast.AugAssign(target, sign, source):
            t.bind(target, lists.in_place(t, type(sign), t.value(target), source))
        case ast.Delete([ast.Subscript(owner, index)]):
            lists.delete(t, t.value(owner), t.value(index))
        case ast.If(test, yes, no):
            t.branch(t.test(test), lambda: t.run(yes), lambda: t.run(no))
        case ast.While(test, body, otherwise):

            def turn() -> None:
                sequences.count_work(t, "1")
                t.run(body)

            _after_a_loop(t, t.loop(lambda: t.test(test), turn), otherwise)
        case ast.For(target, items, body, otherwise):

            def visit(item: Value) -> None:
                t.bind(target, item)
                t.run(body)

            _after_a_loop(t, iteration.each(t, items, visit), otherwise)
        case ast.Break() | ast.Continue():
            t.jump(type(node).__name__.lower())
        case ast.Return(source):
            result = t.value(source) if source else NOTHING
            t.jumps.returns.append(Exit(t.exit().block, {RESULT: result}))
            raise Unreachable
        case ast.Raise(error) if error:
            _raise(t, error)
        case ast.Assert(test, message):
            error = ast.Call(
                ast.Name("AssertionError", ast.Load()), [message] if message else [], []
            )
            if __debug__:
                t.branch(t.test(test), lambda: None, lambda: _raise(t, error))
        case _:
            problem = "this statement", "Use assignments, branches and loops."
            raise t.refuse(*_REMEDIES.get(type(node), problem))


def bind(t: "Translator", target: ast.expr, value: Value) -> None:
    """Assign a value to what stands on the left of ``=``, or after ``for``."""
    match target:
        case ast.Name(name):
            t.variables[name] = value
        case ast.Attribute(owner, name):
            members.write(t, t.value(owner), name, value)
        case ast.Subscript(owner, index):
            lists.store(t, t.value(owner), t.value(index), value)
        case ast.Tuple(targets) | ast.List(targets):
            for part, item in zip(targets, _unpacked(t, value, targets), strict=True):
                bind(t, part.value if isinstance(part, ast.Starred) else part, item)


def _unpacked(t: "Translator", value: Value, targets: list[ast.expr]) -> list[Value]:
    """A value for each target. One with a star takes a list of those that are left over."""
    value = sequences.sequence(t, sequences.present(t, value, lambda none: _unpack(none, "a,")))
    stars = [isinstance(target, ast.Starred) for target in targets]
    count, wanted = sequences.length(t, value), stars.count(False)
    if count.isdigit():
        is_wrong = str(int(count) < wanted if any(stars) else int(count) != wanted)
    else:
        is_wrong = f"{count} {'<' if any(stars) else '!='} {wanted}"
    names = "".join("*a," if is_starred else "a," for is_starred in stars)
    t.check(is_wrong, lambda count: _unpack(range(count), names), Value(INT, (count,)))
    before = stars.index(True) if any(stars) else wanted
    items = [sequences.item(t, value, str(place)) for place in range(before)]
    if any(stars):
        end = kinds.number(before - wanted) if before < wanted else NOTHING
        items.append(lists.made(t, sequences.sliced(t, value, kinds.number(before), end, NOTHING)))
        items += [sequences.subscript(t, value, kinds.number(k)) for k in range(before - wanted, 0)]
    return items


def _after_a_loop(t: "Translator", done: str, otherwise: list[ast.stmt]) -> None:
    """A loop's ``else``."""
    if otherwise:
        t.branch(done, lambda: t.run(otherwise), lambda: None)


def _raise(t: "Translator", error: ast.expr) -> None:
    """Python builds the exception, from the variables that it names."""
    function = t.frame.function
    named = dict.fromkeys(n.id for n in ast.walk(error) if isinstance(n, ast.Name))
    known = {name: t.load(name) for name in named if name in t.variables}
    whole = kinds.tuple_of(
        *(sequences.copied(t, v) if v.kind.form == Form.MUTABLE else v for v in known.values())
    )
    if not kinds.can_be_passed(whole.kind):
        raise t.refuse("an error message made from a list", "Put single values in the message.")
    code = compile(
        ast.fix_missing_locations(ast.Expression(error)), function.__code__.co_filename, "eval"
    )

    def throw(values: tuple[Any, ...]) -> None:
        outer = {name: inputs.variable_of(function, name) for name in function.__code__.co_freevars}
        raise eval(code, function.__globals__ | outer | dict(zip(known, values, strict=True)))

    raise t.fail(throw, whole)


def _unpack(items: Any, names: str) -> None:
    """Raise the error of such an assignment, in this Python's words."""
    exec(f"[{names}] = items", {"items": items})
