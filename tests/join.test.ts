import assert from "node:assert/strict";
import { it } from "node:test";
import * as fc from "fast-check";
import { flatten, joinOrder } from "../storage/join.ts";
import { seeded } from "./support/terms.ts";

const node = (table, ...children) => ({
  table,
  children: children.map((child) => typeof child === "string" ? { variable: child } : child),
});

function atomsOf(pattern) {
  const atoms = [];
  flatten(pattern, atoms);
  return atoms;
}

it("a join goes down through the smaller classes first, whichever side they are on", () => {
  const [ROOT, LEFT, RIGHT] = [1, 2, 3];
  const atoms = atomsOf(node(ROOT, node(LEFT, "a", "b"), node(RIGHT, "c", "d")));
  const order = (byClass) =>
    joinOrder(atoms, atoms.at(-1), ({ table }) => ({ byClass: byClass[table], byChild: 64 }))
      .atoms.map(({ table }) => table);
  assert.deepEqual(order({ [ROOT]: 4, [LEFT]: 2, [RIGHT]: 50 }), [ROOT, LEFT, RIGHT]);
  assert.deepEqual(order({ [ROOT]: 4, [LEFT]: 50, [RIGHT]: 2 }), [ROOT, RIGHT, LEFT]);
});

it("a join has every e-node once, and no cross product", async () => {
  const { pattern } = fc.letrec((tie) => ({
    child: fc.oneof({ maxDepth: 3 }, fc.constantFrom("a", "b", "c"), tie("pattern")),
    pattern: fc.tuple(fc.integer({ min: 1, max: 4 }), tie("child"), tie("child")).map((parts) =>
      node(...parts)
    ),
  }));
  const crowding = fc.array(
    fc.record({
      byClass: fc.integer({ min: 1, max: 99 }),
      byChild: fc.integer({ min: 1, max: 99 }),
    }),
    { minLength: 5, maxLength: 5 },
  );
  await fc.assert(
    fc.property(pattern, crowding, fc.nat(), (pattern, crowding, start) => {
      const atoms = atomsOf(pattern);
      const order = joinOrder(atoms, atoms[start % atoms.length], ({ table }) =>
        crowding[table]).atoms;
      assert.deepEqual(new Set(order), new Set(atoms));
      assert.equal(order.length, atoms.length);
      const slots = ({ key, cls }) => [...key, cls];
      for (let i = 1; i < order.length; i++) {
        const bound = order.slice(0, i).flatMap(slots);
        assert.ok(slots(order[i]).some((slot) => bound.includes(slot)));
      }
    }),
    seeded(300),
  );
});
