import assert from "node:assert/strict";
import { it } from "node:test";
import { flatten, joinOrder } from "../storage/join.ts";

it("a join binds a shared vector first, where cheaper steps would multiply", () => {
  const [TRANS, SCALE, VEC, TIMES] = [1, 2, 3, 4];
  const node = (table, ...children) => ({
    table,
    children: children.map((child) => typeof child === "string" ? { variable: child } : child),
  });
  const products = node(VEC, node(TIMES, "a", "d"), node(TIMES, "b", "e"), node(TIMES, "c", "f"));
  const atoms = [];
  flatten(node(TRANS, products, node(SCALE, node(VEC, "a", "b", "c"), "s")), atoms);
  const byClass = { [TRANS]: 16, [SCALE]: 16, [VEC]: 1, [TIMES]: 8 };
  const order = joinOrder(
    atoms,
    atoms.at(-1),
    ({ table }) => ({ byClass: byClass[table], byChild: 64 }),
  )
    .atoms.map(({ table }) => table);
  assert.deepEqual(order.slice(-3), [TIMES, TIMES, TIMES]);
});
