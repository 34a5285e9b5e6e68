/** Slow and obvious versions of what the engine does, to hold it against. */

import assert from "node:assert/strict";
import { showTerm } from "../../mod.ts";

export class NaiveEGraph {
  nodes = [];
  parents = [];

  find(id) {
    return this.parents[id] === id ? id : this.find(this.parents[id]);
  }

  key({ op, children }) {
    return `${op} ${children.map((child) => this.find(child))}`;
  }

  add(term, bindings = {}) {
    if (typeof term === "string" && term in bindings) return bindings[term];
    const [op, ...args] = typeof term === "string" ? [term] : term;
    const id = this.parents.length;
    this.parents.push(id);
    this.nodes.push({ id, op, children: args.map((arg) => this.add(arg, bindings)) });
    return id;
  }

  merge(a, b) {
    this.parents[this.find(a)] = this.find(b);
  }

  rebuild() {
    for (let before = -1; before !== this.nodes.length;) {
      before = this.nodes.length;
      const seen = new Map();
      this.nodes = this.nodes.filter((node) => {
        const twin = seen.get(this.key(node));
        if (twin) this.merge(node.id, twin.id);
        else seen.set(this.key(node), node);
        return !twin;
      });
    }
  }

  get classes() {
    return [...new Set(this.nodes.map(({ id }) => this.find(id)))];
  }

  match(pattern, eclass, bindings) {
    if (typeof pattern === "string" && pattern[0] === "?") {
      if (!(pattern in bindings)) return [{ ...bindings, [pattern]: eclass }];
      return bindings[pattern] === eclass ? [bindings] : [];
    }
    const [op, ...args] = typeof pattern === "string" ? [pattern] : pattern;
    return this.nodes
      .filter((node) =>
        this.find(node.id) === eclass && node.op === op && node.children.length === args.length
      )
      .flatMap(({ children }) =>
        args.reduce(
          (partial, arg, i) => partial.flatMap((b) => this.match(arg, this.find(children[i]), b)),
          [bindings],
        )
      );
  }

  iterate(rules) {
    const matches = rules.flatMap(({ lhs, rhs }) =>
      this.classes.flatMap((eclass) =>
        this.match(lhs, eclass, {}).map((bindings) => ({ eclass, rhs, bindings }))
      )
    );
    for (const { eclass, rhs, bindings } of matches) this.merge(eclass, this.add(rhs, bindings));
    this.rebuild();
  }
}

/** The paper's equations for workloads, on a tree of plain objects. */
export function denote(workload) {
  const distinct = (terms) => [...new Map(terms.map((term) => [showTerm(term), term])).values()];
  if (workload.set) return distinct(workload.set);
  if (workload.union) return distinct(workload.union.flatMap(denote));
  if (workload.filter) return denote(workload.of).filter(workload.filter.holds);
  const fillers = denote(workload.fillers);
  const plug = (term) => {
    if (typeof term === "string") return term === workload.target ? fillers : [term];
    return term.reduce(
      (lists, item) => lists.flatMap((list) => plug(item).map((t) => [...list, t])),
      [[]],
    );
  };
  return distinct(denote(workload.templates).flatMap(plug));
}

/** Hash-consing, canonical children, and a class table that lists exactly the classes in use. */
export function checkInvariants(egraph) {
  const { nodes, leaders } = egraph.snapshot();
  const classes = new Set(nodes.map(({ eclass }) => eclass));
  assert.equal(new Set(nodes.map(({ op, children }) => `${op} ${children}`)).size, nodes.length);
  assert.equal(egraph.nodeCount, nodes.length);
  assert.equal(egraph.classCount, classes.size);
  assert.ok(nodes.every(({ children }) => children.every((child) => classes.has(child))));
  assert.ok([...leaders].every(([id, leader]) => !classes.has(id) && classes.has(leader)));
}
