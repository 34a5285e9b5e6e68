import assert from "node:assert/strict";
import { it } from "node:test";
import * as fc from "fast-check";
import { Store } from "../storage/store.ts";
import { seeded } from "./support/terms.ts";

/** A total operator, a partial one, a choice, and one whose result always has the mark. */
const OPERATORS = [
  { arity: 2, up: [0, 1], down: [0, 1] },
  { arity: 1, up: undefined, down: [0] },
  { arity: 3, up: [0, 1, 2], down: [0] },
  { arity: 1, up: [], down: [] },
];

/** Applies each flow to each e-node until nothing changes. */
function closure(nodes, given) {
  const marked = new Set(given);
  for (let size = -1; size < marked.size;) {
    size = marked.size;
    for (const { table, key, cls } of nodes.filter(({ table }) => table > 0)) {
      const { up, down } = OPERATORS[table - 1];
      if (up?.every((place) => marked.has(key[place]))) marked.add(cls);
      if (marked.has(cls)) down.forEach((place) => marked.add(key[place]));
    }
  }
  return marked;
}

it("a mark that is spread step by step reaches what it would from scratch", () => {
  const operators = OPERATORS.map((one) => ({ arity: one.arity, sort: 0, flowOf: () => one }));
  const store = new Store({ operators, sorts: 1, marks: 1, compute: () => null });
  const [mark] = store.marks;
  const change = fc.tuple(fc.nat(6), fc.array(fc.nat(), { minLength: 3, maxLength: 3 }));
  const steps = fc.array(fc.array(change, { maxLength: 6 }), { minLength: 4, maxLength: 8 });
  fc.assert(
    fc.property(steps, (steps) => {
      store.clear();
      store.insert([1, 2, 3, 4].map((id) => ({ table: 0, key: [id], cls: store.reserve(1) })));
      const given = [];
      for (const changes of steps) {
        for (const [kind, numbers] of changes) {
          const classes = numbers.map((n) => store.find(1 + n % (store.nextId - 1)));
          if (kind < OPERATORS.length) {
            const key = classes.slice(0, OPERATORS[kind].arity);
            store.insert([{ table: kind + 1, key, cls: store.reserve(1) }]);
          } else if (kind === OPERATORS.length) {
            given.push(classes[0]);
            store.mark(mark, [classes[0]]);
          } else store.merge(classes[0], classes[1]);
          store.rebuild();
        }
        store.spread(mark);
        const marked = new Set(store.sql.query(`SELECT c0 FROM ${mark.name}`).rows().flat());
        assert.deepEqual(marked, closure(store.nodes(), given.map((id) => store.find(id))));
        store.startStep();
      }
    }),
    seeded(300),
  );
  store.close();
});
