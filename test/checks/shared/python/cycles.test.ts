import { beforeAll, describe, expect, it } from "vitest";
import { askPython } from "../../../rules/no-circular-import/python/support.js";
import { lint } from "../../../support/lint.js";
import { dedent, makeProject, run } from "../../../support/project.js";
import { accept, offered, read, snapshot } from "../../../support/fixes.js";

const ORDER = "from cart import total\nclass Order:\n    price = 3\n";
const MAIN = "import order, cart\nif __name__ == '__main__':\n    assert cart.total(order.Order()) == 3\n";
const cycle = (cart, others = {}) => ({
  "main.py": MAIN,
  "order.py": ORDER,
  "cart.py": `from order import Order\n${cart}\n`,
  ...others,
});
const ANNOTATED = "def total(o: Order) -> int:\n    return o.price";
const LOCAL = "def total(o):\n    return Order.price";
const barrel = (init, user, others = {}) => ({
  "main.py": "import shop\nif __name__ == '__main__':\n    assert shop.Sale().price == 3\n",
  "shop/__init__.py": init,
  "shop/item.py": "class Item:\n    price = 3\n",
  "shop/sale.py": `${user}\nclass Sale(Item): pass\n`,
  ...others,
});

const CASES = {
  "an annotation": ["fix", cycle(ANNOTATED)],
  "a union with a string in it": [
    "fix",
    cycle("from typing import Literal\ndef total(o: Order | Literal['a']):\n    return o.price"),
  ],
  "an annotation over several lines": [
    "fix",
    cycle("def total(o: dict[\n    str, Order  # by key\n]):\n    return o.price"),
  ],
  "postponed annotations": [
    "fix",
    cycle("", { "cart.py": `from __future__ import annotations\nfrom order import Order\n${ANNOTATED}\n` }),
  ],
  "a module read in an annotation": [
    "fix",
    cycle("", { "cart.py": "import order\ndef total(o: order.Order):\n    return o.price\n" }),
  ],
  "a block that is there already": [
    "fix",
    cycle(`import typing as t\nif t.TYPE_CHECKING:\n    import os\n${ANNOTATED}`),
  ],
  "a use in a function": ["fix", cycle(LOCAL)],
  "a use in a method and an annotation": [
    "fix",
    cycle(
      "class C:\n    def total(self, o: Order):\n        'Doc.'\n        return Order.price\ndef total(o):\n    return C().total(o)",
    ),
  ],
  "a barrel": ["fix", barrel("from .sale import Sale\nfrom .item import Item\n", "from shop import Item")],
  "a barrel with a star, an alias and a name of its own": [
    "fix",
    barrel("V = 1\nfrom .sale import *\nfrom .item import Item as Thing\n", "from . import V, Thing as Item"),
  ],
  "a barrel whose modules would run in another order": [
    "suggestion",
    barrel("from .sale import Sale\nfrom .item import Item\n", "from . import Item\nprint()", {
      "shop/item.py": "print()\nclass Item:\n    price = 3\n",
      "shop/__init__.py": "from .sale import Sale\nfrom . import log\nfrom .item import Item\n",
      "shop/log.py": "print()\n",
    }),
  ],
  "a dataclass": [
    "suggestion",
    cycle(`import dataclasses\n@dataclasses.dataclass\nclass Line:\n    order: Order\n${ANNOTATED}`),
  ],
  "a project that reads annotations": [
    "suggestion",
    cycle(ANNOTATED, { "wire.py": "from typing import get_type_hints\n" }),
  ],
  "a function that is handed on": [
    "suggestion",
    cycle(ANNOTATED, { "web.py": "def serve(app):\n    import cart\n    app.add(cart.total)\n" }),
  ],
  "a module with a side effect": ["suggestion", cycle(ANNOTATED, { "order.py": `${ORDER}print('ready')\n` })],
  "a module that registers a class": [
    "suggestion",
    cycle(ANNOTATED, {
      "order.py": `${ORDER}class Base:\n    def __init_subclass__(cls): print(cls)\nclass Rush(Base): pass\n`,
    }),
  ],
  "a name that is patched at its source": [
    "suggestion",
    cycle(LOCAL, { "fake.py": "from unittest import mock\nfake = mock.patch('order.Order')\n" }),
  ],
  "a base class": ["nothing", cycle(`class Rush(Order): pass\n${LOCAL}`)],
  "a function that runs at load": ["nothing", cycle(`${LOCAL}\ndef warm():\n    return total(None)\nwarm()`)],
  "a function that the cycle calls at load": [
    "nothing",
    cycle(LOCAL, { "order.py": "from cart import total\nT = total(None)\nclass Order:\n    price = 3\n" }),
  ],
  "a name in __all__": ["nothing", cycle(`__all__ = ['Order']\n${LOCAL}`)],
  "a name that another file imports": [
    "nothing",
    cycle(LOCAL, { "page.py": "def f():\n    from cart import Order\n" }),
  ],
  "a name that another file reads": [
    "nothing",
    cycle(ANNOTATED, { "page.py": "def f():\n    import cart as c\n    return c.Order\n" }),
  ],
  "a name that is patched by its path": [
    "nothing",
    cycle(LOCAL, { "fake.py": "from unittest import mock\nfake = mock.patch('cart.Order.price')\n" }),
  ],
  "a name that is patched on its module": [
    "nothing",
    cycle(LOCAL, { "fake.py": "def f(patch):\n    import cart\n    patch.setattr(cart, 'Order', 1)\n" }),
  ],
  "a default value": ["nothing", cycle("def total(o, kind=Order):\n    return o.price")],
};

describe("a crash under CPython", () => {
  const cases = Object.entries(CASES).map(([name, [offer, files]]) => ({
    name,
    offer,
    files,
    root: makeProject(files),
  }));
  const offers = new Map();
  let before, after;

  beforeAll(async () => {
    before = askPython(cases);
    for (const { root } of cases) {
      const errors = await lint(root, { rule: "no-circular-import" });
      offers.set(root, errors.map(offered));
      if (offered(errors[0]) !== "nothing") accept(root, errors[0]);
    }
    after = askPython(cases);
  });

  it.each(cases)("$name: $offer", async ({ root, offer }) => {
    expect(offers.get(root)).toEqual([offer]);
    expect(before[root]["main.py"]).not.toBeNull();
    if (offer === "nothing") return;
    expect(Object.values(after[root]).filter(Boolean)).toEqual([]);
    const files = snapshot(root);
    expect(await lint(root, { fix: true })).toEqual([]);
    expect(snapshot(root)).toEqual(files);
  });
});

it("cuts a harmless tangle, and leaves the other names of the statement", async () => {
  const root = makeProject({
    "shop/__init__.py": "",
    "shop/tax.py": "RATE = 2\n",
    "shop/a.py": "from . import b\nONE = 1\ndef f():\n    return b.g()\n",
    "shop/b.py": "from . import a, tax  # both\nR = tax.RATE\ndef g():\n    return a.ONE\n",
  });
  expect(await lint(root)).toMatchObject([{ messageId: "moduleTangle", file: "shop/b.py" }]);
  expect(await lint(root, { fix: true })).toEqual([]);
  expect(read(root, "shop/b.py")).toBe(
    "from . import tax  # both\nR = tax.RATE\ndef g():\n    from . import a\n\n    return a.ONE\n",
  );
  expect(run(root, 'python -c "import shop.a; print(shop.a.f())"').output).toBe("1\n");
});

it("only suggests a cut that leaves the file in another cycle", async () => {
  const other = { "tax.py": "import cart\nclass Tax: pass\n" };
  const root = makeProject(cycle(`import tax\nT = tax\n${ANNOTATED}`, other));
  expect((await lint(root, { rule: "no-circular-import" })).map(offered)).toEqual(["suggestion"]);
});

it("keeps comments, tabs, quotes and CRLF", async () => {
  const styled = (code) => dedent(code).replaceAll("    ", "\t").replaceAll("\n", "\r\n");
  const root = makeProject(
    cycle("", {
      "cart.py": styled(`
        '''The cart.'''
        import os
        from order import (
            Order,  # the model
        )  # noqa
        import sys


        def total(o: Order):
            # Check it first.
            assert isinstance(o, Order), 'no order'
            return o.price
      `),
    }),
  );
  await lint(root, { fix: true });
  expect(read(root, "cart.py")).toBe(
    styled(`
        '''The cart.'''
        import os
        import sys
        from typing import TYPE_CHECKING

        if TYPE_CHECKING:
            from order import (
                Order,  # the model
            )  # noqa


        def total(o: 'Order'):
            from order import (
                Order,  # the model
            )  # noqa

            # Check it first.
            assert isinstance(o, Order), 'no order'
            return o.price
      `),
  );
  expect(run(root, "python main.py")).toMatchObject({ status: 0 });
});
