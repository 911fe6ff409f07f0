"""Lowers CPython's own syntax trees to facts, as a judge of the front end.

Reads a JSON list of source texts and writes, for each, its facts or CPython's syntax error.
"""

import ast
import json
import math
import re
import sys
import warnings

OPERATORS = dict(
    Add="+", Sub="-", Mult="*", MatMult="@", Div="/", Mod="%", Pow="**", LShift="<<", RShift=">>", BitOr="|",
    BitXor="^", BitAnd="&", FloorDiv="//", Invert="~", Not="not", UAdd="+", USub="-", Eq="==", NotEq="!=", Lt="<",
    LtE="<=", Gt=">", GtE=">=", Is="is", IsNot="is not", In="in", NotIn="not in", And="and", Or="or",
)  # fmt: skip
COMPREHENSIONS = dict(ListComp="list", SetComp="set", DictComp="dict", GeneratorExp="generator")


def kind_of(node):
    return type(node).__name__


def present(**fields):
    return {name: value for name, value in fields.items() if value is not None}


def opaque(*parts):
    return {"kind": "opaque", "parts": list(parts)}


def all_of(tests):
    if len(tests) == 1:
        return tests[0]
    middle = math.ceil(len(tests) / 2)
    return {"kind": "logical", "operator": "and", "left": all_of(tests[:middle]), "right": all_of(tests[middle:])}


class Lowering:
    def __init__(self, text):
        self.lines = [line.encode() for line in re.findall(r"[^\r\n]*(?:\r\n?|\n|$)", text)]
        self.starts = [0]
        for line in self.lines:
            self.starts.append(self.starts[-1] + len(line.decode().encode("utf-16-le")) // 2)
        self.yields = False
        self.in_string = False

    def offset(self, line, column):
        return self.starts[line - 1] + len(self.lines[line - 1][:column].decode().encode("utf-16-le")) // 2

    def placed(self, node, fact):
        if self.in_string:  # Before 3.12, positions inside f-strings are unreliable.
            return fact
        start = self.offset(node.lineno, node.col_offset)
        return {"start": start, "end": self.offset(node.end_lineno, node.end_col_offset), **fact}

    def each(self, nodes):
        return [self.expression(node) for node in nodes]

    def expression(self, node):
        return node and self.placed(node, self.unplaced(node))

    def unplaced(self, node):
        kind, lower = kind_of(node), self.expression
        if kind == "Constant":
            value = node.value
            exact = {int: lambda: value < 2**53, float: lambda: math.isfinite(value)}.get(type(value))
            known = exact() if exact else value is None or isinstance(value, (str, bool))
            return {"kind": "constant", "value": value} if known else opaque()
        if kind == "Name":
            return {"kind": "name", "name": node.id}
        if kind == "Attribute":
            return {"kind": "attribute", "object": lower(node.value), "name": node.attr}
        if kind == "Subscript":
            return {"kind": "index", "object": lower(node.value), "index": lower(node.slice)}
        if kind == "Slice":
            return present(kind="slice", lower=lower(node.lower), upper=lower(node.upper), step=lower(node.step))
        if kind == "Call":
            return {"kind": "call", "callee": lower(node.func), "args": self.arguments(node.args + node.keywords)}
        if kind in ("List", "Tuple", "Set"):
            return {"kind": "sequence", "type": kind.lower(), "items": self.each(node.elts)}
        if kind == "Dict":
            entries = [present(key=lower(key), value=lower(value)) for key, value in zip(node.keys, node.values)]
            return {"kind": "mapping", "entries": entries}
        if kind in ("Starred", "Await", "Yield"):
            self.yields |= kind == "Yield"
            return present(kind={"Starred": "spread"}.get(kind, kind.lower()), value=lower(node.value))
        if kind == "YieldFrom":
            self.yields = True
            return {"kind": "yield", "value": {"kind": "spread", "value": lower(node.value)}}
        if kind == "JoinedStr":
            outer, self.in_string = self.in_string, True
            parts = [part for value in node.values for part in self.template_parts(value)]
            self.in_string = outer
            return {"kind": "template", "parts": parts}
        if kind == "UnaryOp":
            return {"kind": "unary", "operator": OPERATORS[kind_of(node.op)], "operand": lower(node.operand)}
        if kind == "BinOp":
            return self.operation("binary", node.op, lower(node.left), lower(node.right))
        if kind == "BoolOp":
            left, *rest = self.each(node.values)
            for right in rest:
                left = self.operation("logical", node.op, left, right)
            return left
        if kind == "Compare":
            operands = self.each([node.left, *node.comparators])
            return all_of([self.operation("binary", *triple) for triple in zip(node.ops, operands, operands[1:])])
        if kind == "IfExp":
            test, consequent, alternate = self.each([node.test, node.body, node.orelse])
            return {"kind": "conditional", "test": test, "consequent": consequent, "alternate": alternate}
        if kind == "Lambda":
            definition = self.function(node, "<lambda>", lambda: [{"kind": "return", "value": lower(node.body)}])
            return {"kind": "lambda", "definition": definition}
        if kind == "NamedExpr":
            return {"kind": "bind", "target": lower(node.target), "value": lower(node.value)}
        clauses = [
            {"target": lower(clause.target), "iterable": lower(clause.iter), "conditions": self.each(clause.ifs)}
            for clause in node.generators
        ]
        key, element = self.each([node.key, node.value] if kind == "DictComp" else [None, node.elt])
        return present(kind="comprehension", type=COMPREHENSIONS[kind], key=key, element=element, clauses=clauses)

    def operation(self, kind, operator, left, right):
        return {"kind": kind, "operator": OPERATORS[kind_of(operator)], "left": left, "right": right}

    def template_parts(self, node):
        if kind_of(node) == "Constant":
            return [self.expression(node)] if node.value else []
        value = self.expression(node.value)
        if node.conversion < 0 and not node.format_spec:
            return [value]
        return [value, opaque(*self.specification_fields(node))]

    def specification_fields(self, node):
        for field in node.format_spec.values if node.format_spec else []:
            if kind_of(field) == "FormattedValue":
                yield self.expression(field.value)
                yield from self.specification_fields(field)

    def arguments(self, nodes):
        return [self.argument(node) for node in sorted(nodes, key=lambda node: (node.lineno, node.col_offset))]

    def argument(self, node):
        if kind_of(node) == "Starred":
            return self.placed(node, {"value": self.expression(node.value), "spread": "items"})
        if kind_of(node) != "keyword":
            return {"value": self.expression(node)}
        spread = None if node.arg else "entries"
        return self.placed(node, present(value=self.expression(node.value), name=node.arg, spread=spread))

    def parameters(self, args):
        positional = args.posonlyargs + args.args
        defaults = [None] * (len(positional) - len(args.defaults)) + args.defaults
        listed = [(arg, "positional", default) for arg, default in zip(positional, defaults)]
        listed += [(args.vararg, "rest", None)]
        listed += [(arg, "keywordOnly", default) for arg, default in zip(args.kwonlyargs, args.kw_defaults)]
        listed += [(args.kwarg, "restKeywords", None)]
        return [
            present(name=arg.arg, role=role, default=self.expression(value), annotation=self.expression(arg.annotation))
            for arg, role, value in listed
            if arg
        ]

    def header(self, node, name):
        type_parameters = [parameter.name for parameter in getattr(node, "type_params", [])] or None
        decorators = self.each(getattr(node, "decorator_list", []))
        return self.placed(node, present(name=name, decorators=decorators, typeParameters=type_parameters))

    def function(self, node, name, lower_body):
        header = self.header(node, name)
        header.update(present(parameters=self.parameters(node.args), returns=self.expression(getattr(node, "returns", None))))
        outer, self.yields = self.yields, False
        header.update(body=lower_body(), isAsync=kind_of(node) == "AsyncFunctionDef", isGenerator=self.yields)
        self.yields = outer
        return header

    def block(self, nodes):
        facts = []
        for node in nodes:
            if kind_of(node) == "Match":
                facts += [{"kind": "expression", "value": self.expression(node.subject)}, *self.cases(node.cases)]
            elif fact := self.statement(node):
                facts.append(fact if getattr(node, "decorator_list", None) else self.placed(node, fact))
        return facts

    def search_pattern(self, node, reads, captures):
        read = {"MatchValue": "value", "MatchClass": "cls"}.get(kind_of(node))
        named = [getattr(node, read)] if read else getattr(node, "keys", [])
        reads += [name for name in named if kind_of(name) in ("Name", "Attribute")]
        for child in ast.iter_child_nodes(node):
            if isinstance(child, ast.pattern):
                self.search_pattern(child, reads, captures)
        if name := getattr(node, "name", None) or getattr(node, "rest", None):
            captures.append({"kind": "name", "name": name})

    def cases(self, cases):
        if not cases:
            return []
        case, reads, captures = cases[0], [], []
        self.search_pattern(case.pattern, reads, captures)
        reads.sort(key=lambda read: (read.lineno, read.col_offset))
        test = opaque(*self.each(reads + ([case.guard] if case.guard else [])))
        branch = {"kind": "if", "test": test, "consequent": self.block(case.body), "alternate": self.cases(cases[1:])}
        return [{"kind": "assign", "targets": captures, "value": opaque()}, branch] if captures else [branch]

    def statement(self, node):
        kind, lower, block = kind_of(node).replace("Async", ""), self.expression, self.block
        if kind == "Expr":
            inert = kind_of(node.value) == "Constant" and isinstance(node.value.value, (str, type(...)))
            return None if inert else {"kind": "expression", "value": lower(node.value)}
        if kind == "Assign":
            return {"kind": "assign", "targets": self.each(node.targets), "value": lower(node.value)}
        if kind == "AnnAssign":
            return present(kind="assign", targets=[lower(node.target)], value=lower(node.value), annotation=lower(node.annotation))
        if kind == "TypeAlias":
            return {"kind": "assign", "targets": [lower(node.name)], "value": opaque()}
        if kind == "AugAssign":
            return {"kind": "update", "target": lower(node.target), "operator": OPERATORS[kind_of(node.op)], "value": lower(node.value)}
        if kind == "Delete":
            return {"kind": "delete", "targets": self.each(node.targets)}
        if kind in ("Import", "ImportFrom"):
            names = [self.placed(name, present(name=name.name, alias=name.asname)) for name in node.names]
            if kind == "Import":
                return {"kind": "import", "modules": names}
            return {"kind": "importFrom", "level": node.level, "module": node.module or "", "names": names}
        if kind == "FunctionDef":
            return {"kind": "function", "definition": self.function(node, node.name, lambda: block(node.body))}
        if kind == "ClassDef":
            bases = self.arguments(node.bases + node.keywords)
            return {"kind": "class", "definition": {**self.header(node, node.name), "bases": bases, "body": block(node.body)}}
        if kind == "If":
            return {"kind": "if", "test": lower(node.test), "consequent": block(node.body), "alternate": block(node.orelse)}
        if kind in ("For", "While"):
            head = {"target": lower(node.target), "iterable": lower(node.iter)} if kind == "For" else {"test": lower(node.test)}
            return {"kind": kind.lower(), **head, "body": block(node.body), "otherwise": block(node.orelse)}
        if kind in ("Try", "TryStar"):
            handlers = [present(type=lower(one.type), name=one.name, body=block(one.body)) for one in node.handlers]
            blocks = {"body": block(node.body), "otherwise": block(node.orelse), "final": block(node.finalbody)}
            return {"kind": "try", "handlers": handlers, **blocks}
        if kind == "With":
            items = [present(context=lower(item.context_expr), target=lower(item.optional_vars)) for item in node.items]
            return {"kind": "with", "items": items, "body": block(node.body), "isAsync": kind != kind_of(node)}
        if kind in ("Return", "Raise"):
            return present(kind=kind.lower(), value=lower(node.value if kind == "Return" else node.exc))
        if kind == "Assert":
            return {"kind": "assert", "test": lower(node.test)}
        if kind in ("Global", "Nonlocal"):
            return {"kind": "declare", "scope": kind.lower(), "names": node.names}
        return None if kind == "Pass" else {"kind": kind.lower()}


def judge(text):
    try:
        tree = ast.parse(text)
    except SyntaxError as error:
        return {"error": {"message": error.msg, "line": error.lineno, "column": error.offset}}
    except ValueError as error:
        return {"error": {"message": str(error)}}
    return {"body": Lowering(text).block(tree.body)}


warnings.simplefilter("ignore")
print(json.dumps([judge(text) for text in json.load(sys.stdin)]))
