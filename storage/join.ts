/** Compiles patterns to joins over the operator tables. */

import { type Crowding, LEAVES } from "./table.ts";

export type Pattern =
  | { variable: string }
  | { symbol: number }
  /** A literal whose symbol is not known in advance, and is bound to this slot. */
  | { literal: string }
  | { table: number; children: Pattern[] };

/** The name of a class that a join binds, or a symbol that it knows already. */
export type Slot = string | number;

/** One e-node that a match needs. */
export interface Atom {
  table: number;
  key: Slot[];
  cls: string;
}

/** SQLite joins at most 64 tables, and one may be the table of matches. */
export const MAX_ATOMS = 63;

/**
 * Adds the pattern's e-nodes to `atoms`, children first, and returns the slot of its root.
 * A repeated subpattern is one atom.
 */
export function flatten(pattern: Pattern, atoms: Atom[]): string {
  if ("variable" in pattern) return pattern.variable;
  const table = "table" in pattern ? pattern.table : LEAVES;
  const key = "table" in pattern
    ? pattern.children.map((child) => flatten(child, atoms))
    : ["symbol" in pattern ? pattern.symbol : pattern.literal];
  const same = atoms.find((atom) => atom.table === table && atom.key.every((k, i) => k === key[i]));
  if (same) return same.cls;
  atoms.push({ table, key, cls: `#${atoms.length}` });
  return `#${atoms.length - 1}`;
}

export interface JoinOrder {
  atoms: Atom[];
  /** The rows visited, as a guess, for each row of the atom that the order starts from. */
  cost: number;
}

/** A guess at how many rows of `atom` go with one binding of the `bound` slots. */
function fanOut(atom: Atom, bound: Set<Slot>, { byClass, byChild }: Crowding): number {
  const hasClass = bound.has(atom.cls);
  // A class holds at most one literal, and most hold none.
  if (atom.table === LEAVES && hasClass) return 0.3;
  if (atom.key.every((slot) => bound.has(slot))) return hasClass ? 0.2 : 0.5;
  if (!atom.key.some((slot) => bound.has(slot))) return hasClass ? byClass : 1e9;
  return hasClass ? Math.sqrt(Math.min(byClass, byChild)) : byChild;
}

/** After this many atoms have been tried, the best order so far will do. */
const PLANNING_STEPS = 200;

/**
 * Orders atoms: the known leaves, then `start`, then the rest so that the fewest rows are visited.
 * The class of 0 holds every `(* x 0)`, so finding an e-node by its children is cheaper than by its
 * class.
 */
export function joinOrder(
  atoms: readonly Atom[],
  start: Atom,
  crowding: (atom: Atom) => Crowding,
): JoinOrder {
  const leaves = atoms.filter(({ key }) => typeof key[0] === "number");
  // Few rows have equal children, as `(- ?a ?a)` asks.
  const kept = ({ key }: Atom) => key.some((slot, i) => key.indexOf(slot) < i) ? 0.1 : 1;
  let best: JoinOrder | undefined;
  let steps = 0;

  const extend = (order: Atom[], rows: number, cost: number): void => {
    if (best && cost >= best.cost) return;
    if (best) steps++;
    if (steps > PLANNING_STEPS) return;
    if (order.length === atoms.length) best = { atoms: order, cost };
    const bound = new Set<Slot>();
    for (const { key, cls } of order) {
      for (const slot of key) bound.add(slot);
      bound.add(cls);
    }
    const choices = atoms.filter((atom) => !order.includes(atom)).reverse().map((atom) => {
      const visited = fanOut(atom, bound, crowding(atom));
      return { atom, visited, growth: visited * kept(atom) };
    }).sort((a, b) => a.growth - b.growth);
    for (const { atom, visited, growth } of choices) {
      // Finding the first row costs about as much as stepping through five.
      extend([...order, atom], rows * growth, cost + rows * (1 + visited / 5));
      // An atom that only filters is never worth putting off.
      if (visited < 1) break;
    }
  };

  if (leaves.includes(start)) extend(leaves, 1, 0.2);
  else {
    const onLeaf = leaves.some(({ cls }) => start.key.includes(cls));
    extend([...leaves, start], kept(start) * (onLeaf ? 0.1 : 1), 0.2);
  }
  return best!;
}

/** SQLite's expressions may be 1,000 deep, and a chain of ANDs is as deep as it is long. */
export function allOf(conditions: readonly string[]): string {
  if (conditions.length <= 100) return conditions.join(" AND ") || "true";
  const half = conditions.length >> 1;
  return `(${allOf(conditions.slice(0, half))}) AND (${allOf(conditions.slice(half))})`;
}

/** Builds a FROM and WHERE clause. CROSS JOIN keeps the tables in the order that they are added. */
export class Join {
  readonly #from: string[] = [];
  readonly #where: string[] = [];
  readonly #columns = new Map<string, string>();

  /** Adds a table whose `columns` hold the given slots, and returns its alias. */
  add(table: string, columns: [string, Slot][], hint = ""): string {
    const alias = `t${this.#from.length}`;
    this.#from.push(`${table} ${alias}${hint}`);
    for (const [column, slot] of columns) {
      if (typeof slot === "number" || this.#columns.has(slot)) {
        this.where(`${alias}.${column} = ${this.column(slot)}`);
      } else this.#columns.set(slot, `${alias}.${column}`);
    }
    return alias;
  }

  addAtom(atom: Atom, table = `node${atom.table}`, hint = ""): string {
    const key = atom.key.map((slot, i): [string, Slot] => [`c${i}`, slot]);
    return this.add(table, [...key, ["cls", atom.cls]], hint);
  }

  where(condition: string): void {
    this.#where.push(condition);
  }

  /** Gives a slot that no table holds the value of an expression. */
  define(slot: string, expression: string): void {
    this.#columns.set(slot, expression);
  }

  binds(slot: Slot): boolean {
    return typeof slot === "number" || this.#columns.has(slot);
  }

  column(slot: Slot): string {
    return typeof slot === "number" ? String(slot) : this.#columns.get(slot)!;
  }

  toString(): string {
    return `FROM ${this.#from.join(" CROSS JOIN ")} WHERE ${allOf(this.#where)}`;
  }
}
