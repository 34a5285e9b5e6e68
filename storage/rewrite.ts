/** A rule as SQL: one join finds its matches, and one statement per right-hand node applies them. */

import { INTEGER, type Query } from "./connection.ts";
import type { Edges } from "./edges.ts";
import { type Atom, flatten, Join, MAX_ATOMS, type Pattern } from "./join.ts";
import { LIMIT, type Root, Search } from "./search.ts";
import type { Store } from "./store.ts";
import { LEAVES, ON_CONGRUENCE } from "./table.ts";

/** A rule in numbers: what its join has to find, and what it then adds. */
export interface RulePatterns {
  lhs: Pattern;
  /** The sort of the left side, which a bare variable does not show. */
  sort: number;
  /** What is merged with the left side. */
  rhs?: Pattern;
  /** What must be there, and be true. These are part of the join. */
  conditions?: Pattern[];
  /** What must be there, and have one of the store's `marks`. These too are part of the join. */
  guards?: { mark: number; pattern: Pattern }[];
  /** What is only added. */
  adds?: Pattern[];
  /** The variables that match only a class with a literal. Its symbol is in the slot `symbolSlot(variable)`. */
  consts?: readonly string[];
  /** The variables that match only a class in the store's `constants`. */
  constants?: readonly string[];
  /** By its slot, each literal that is computed from those of `consts`. A match needs all of them. */
  computed?: ReadonlyMap<string, { computation: number; variables: readonly string[] }>;
  /** What to record each match as, in a store that records reasons. */
  reason?: { id: number; variables: readonly string[] };
}

export const symbolSlot = (variable: string): string => `symbol of ${variable}`;

/** A search whose matches go to a working table, and what adds their right sides. */
interface Growth {
  search: Search;
  apply(found: number): void;
}

export class Rewrite {
  /** The e-nodes of the left side, then those that only the right side has. */
  readonly #atoms: Atom[] = [];
  readonly #left: Atom[];
  readonly #leftRoot: string;
  readonly #rightRoot: string;
  readonly #edgesToMatch: number[];
  readonly #edgesToMerge: number[];
  #growth?: Growth;
  #join?: Search;
  #count?: Search;

  constructor(private store: Store, private patterns: RulePatterns, private name: string) {
    const { lhs, rhs, conditions = [], adds = [], consts = [], constants = [] } = patterns;
    this.#leftRoot = flatten(lhs, this.#atoms);
    for (const variable of consts) {
      this.#atoms.push({ table: LEAVES, key: [symbolSlot(variable)], cls: variable });
    }
    for (const variable of constants) {
      flatten({ table: store.constants.id, children: [{ variable }] }, this.#atoms);
    }
    for (const condition of conditions) {
      flatten({ table: store.truths.id, children: [condition] }, this.#atoms);
    }
    for (const { mark, pattern } of patterns.guards ?? []) {
      flatten({ table: store.marks[mark].id, children: [pattern] }, this.#atoms);
    }
    this.#left = [...this.#atoms];
    this.#rightRoot = rhs ? flatten(rhs, this.#atoms) : this.#leftRoot;
    for (const pattern of adds) flatten(pattern, this.#atoms);
    this.#edgesToMatch = store.edges.neededBy(this.#left);
    this.#edgesToMerge = store.edges.neededBy(this.#atoms);
  }

  /** False if the store lacks an operator of the left side, or, by the current `edges`, one of its edges. */
  mayMatch(edges?: Edges): boolean {
    if (edges?.lacksAny(this.#edgesToMatch)) return false;
    return this.#left.every(({ table }) => this.store.tables[table].rows > 0);
  }

  /** The same for `mergeOnly`, which needs the right side too. */
  mayMerge(edges?: Edges): boolean {
    return !edges?.lacksAny(this.#edgesToMerge);
  }

  /** Whether SQLite can join the rule's e-nodes. */
  get fits(): boolean {
    return this.#atoms.length <= MAX_ATOMS;
  }

  /** Whether the left side is a bare variable. */
  get matchesEverything(): boolean {
    return "variable" in this.patterns.lhs;
  }

  /** Whether the right side has an e-node that the left lacks. If not, use `mergeOnly`. */
  get grows(): boolean {
    return this.#left.length < this.#atoms.length;
  }

  /** Finds at most `limit` new matches, and returns their number. Call `apply` next. */
  search(limit: number): number {
    this.#growth ??= this.#compileGrowth();
    return this.#growth.search.run(limit);
  }

  /** Adds the right side of each of the matches just `found`. */
  apply(found: number): void {
    this.#growth!.apply(found);
  }

  /** Merges the sides wherever both exist already, which adds no row. */
  mergeOnly(limit: number): number {
    if (this.patterns.reason) {
      const found = this.search(limit);
      if (found > 0) this.apply(found);
      return found;
    }
    this.#join ??= new Search(this.store, this.#atoms, this.#root, {
      sql: (join) => {
        this.#constrain(join);
        const [a, b] = [join.column(this.#leftRoot), join.column(this.#rightRoot)];
        return `SELECT count(CASE WHEN a <> b THEN queue_merge(a, b) ELSE 0 END)
          FROM (SELECT ${a} a, ${b} b ${join} ${LIMIT})`;
      },
      run: (query, parameters) => query.value(parameters)!,
    }, this.name);
    return this.#join.run(limit);
  }

  /** How many matches the left side has, old ones included, up to `limit`. */
  count(limit: number): number {
    this.#count ??= new Search(this.store, this.#left, this.#root, {
      sql: (join) => `SELECT count(*) FROM (SELECT 1 ${this.#constrain(join)} ${LIMIT})`,
      run: (query, parameters) => query.value(parameters)!,
    }, this.name);
    this.#count.forget();
    return this.#count.run(limit);
  }

  /** Keeps the matches in which `consts` are literals, and every computation has a result. */
  #constrain(join: Join): Join {
    const { consts = [], computed = [] } = this.patterns;
    const symbol = (variable: string) => join.column(symbolSlot(variable));
    for (const variable of consts) join.where(`+${symbol(variable)} < 0`);
    for (const [slot, { computation, variables }] of computed) {
      const result = `compute(${[computation, ...variables.map(symbol)]})`;
      if (join.binds(slot)) join.where(`${join.column(slot)} = ${result}`);
      else {
        join.define(slot, result);
        join.where(`${result} IS NOT NULL`);
      }
    }
    return join;
  }

  get #root(): Root {
    return { slot: this.#leftRoot, sort: this.patterns.sort };
  }

  #compileGrowth(): Growth {
    const { store, patterns: { reason } } = this;
    const right = this.#atoms.slice(this.#left.length);
    const made = new Set(right.map((atom) => atom.cls));
    const inputs = right.flatMap((atom) => atom.key)
      .filter((slot): slot is string => typeof slot === "string" && !made.has(slot));
    const slots = [
      ...new Set([
        this.#leftRoot,
        ...inputs,
        ...reason?.variables ?? [],
        ...made.has(this.#rightRoot) ? [] : [this.#rightRoot],
      ]),
    ];
    const matches = store.matchTable(slots.length);
    const search = new Search(store, this.#left, this.#root, {
      sql: (join) => {
        this.#constrain(join);
        return `INSERT INTO ${matches} SELECT ${slots.map((s) => join.column(s))} ${join} ${LIMIT}`;
      },
      run: (query, parameters) => query.run(parameters),
    }, this.name);
    const clear = store.sql.query(`DELETE FROM ${matches}`);
    const column = (slot: string) => `s${slots.indexOf(slot)}`;
    let inserts: Query[] | undefined;

    const apply = (found: number) => {
      inserts ??= right.map((atom) => this.#insert(atom, right, matches, slots));
      for (const [i, atom] of right.entries()) {
        const base = store.reserve(found) - 1;
        const stamp = store.stamp(atom.table);
        const parameters = atom.cls === this.#rightRoot ? [stamp] : [base, stamp];
        store.wrote(store.tables[atom.table], inserts[i].run(parameters));
      }
      // A rule that only merges comes this way too if its matches must be recorded.
      if (right.length === 0) {
        store.sql.query(`SELECT count(queue_merge(s0, ${column(this.#rightRoot)})) FROM ${matches}`)
          .value();
      }
      if (reason) store.reasons!.recording(reason.id, matches, reason.variables.map(column)).run();
      clear.run();
    };
    return { search, apply };
  }

  /** Adds `atom` for every match; the e-nodes below it are there by now, and are looked up. */
  #insert(atom: Atom, right: Atom[], matches: string, slots: string[]): Query {
    const join = new Join();
    const match = join.add(matches, slots.map((slot, i) => [`s${i}`, slot]));
    const lookUpChildren = (parent: Atom) => {
      for (const slot of parent.key) {
        if (join.binds(slot)) continue;
        const child = right.find(({ cls }) => cls === slot)!;
        lookUpChildren(child);
        join.addAtom(child);
      }
    };
    lookUpChildren(atom);
    const key = atom.key.map((slot) => join.column(slot));
    const sql = atom.cls === this.#rightRoot
      ? `INSERT INTO node${atom.table}
         SELECT ${key}, ${join.column(this.#leftRoot)}, ${INTEGER} ${join} ${ON_CONGRUENCE}`
      : `INSERT OR IGNORE INTO node${atom.table}
         SELECT ${key}, ${INTEGER} + ${match}.rowid, ${INTEGER} ${join}`;
    return this.store.sql.query(sql, this.name);
  }
}
