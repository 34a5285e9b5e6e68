/**
 * Semi-naive e-matching: a rule's join finds only the matches that have a row newer than its last
 * run. It is either one join with a test of the stamps, or one join from the new rows of each
 * table, whichever is estimated to be cheaper.
 */

import { INTEGER, type Query } from "./connection.ts";
import { type Atom, Join, type JoinOrder, joinOrder } from "./join.ts";
import type { Store } from "./store.ts";
import { LEAVES, type Table } from "./table.ts";

/** What becomes of the matches. */
export interface Sink {
  /** The statement, given the finished join. */
  sql(join: Join): string;
  /** Runs the statement and returns how many matches it took. */
  run(query: Query, parameters: number[]): number;
}

export interface Root {
  slot: string;
  sort: number;
}

// A bare parameter in LIMIT would make SQLite prepare the statement anew on every run.
export const LIMIT = `LIMIT ${INTEGER}`;

/** Below this cost, one statement is cheaper than one for each atom. */
const SMALL_JOIN = 100;

/** The joins that start from one atom, for one state of the tables' statistics. */
interface Plan extends JoinOrder {
  whole?: Query;
  fromNewRows?: Query;
}

export class Search {
  readonly #tables: Table[];
  readonly #scansClasses: boolean;
  /** By the tables' crowding, a plan for each atom. */
  readonly #plans = new Map<number, Plan[]>();
  /**
   * Matches whose rows are all older than this step have been seen, unless the store was emptied
   * since `#epoch`.
   */
  #since = 0;
  #epoch = -1;

  /** If no atom mentions `root`, it is a bare variable, which matches every class of its sort. */
  constructor(
    private store: Store,
    private atoms: Atom[],
    private root: Root,
    private sink: Sink,
    private rule: string,
  ) {
    this.#tables = atoms.map((atom) => store.tables[atom.table]);
    // A mark is on classes of every sort, so it does not tell the sort of the root.
    this.#scansClasses = !atoms.some(({ table, key, cls }) =>
      (cls === root.slot || key.includes(root.slot)) && !store.marks.includes(store.tables[table])
    );
  }

  /** Returns the number of matches, which is `limit` if there may be more. */
  run(limit: number): number {
    const { now, epoch } = this.store;
    const since = epoch === this.#epoch ? this.#since : 0;
    let anyNew = this.#scansClasses;
    for (const table of this.#tables) {
      if (table.newRows(0, now) === 0) return 0;
      anyNew ||= table.newRows(since, now) > 0;
    }
    if (!anyNew) return 0;

    const plans = this.#currentPlans();
    let [best, wholeCost, newRowsCost] = [plans[0], Infinity, 0];
    for (let i = this.atoms.length - 1; i >= 0; i--) {
      const table = this.#tables[i];
      if (table.id === LEAVES) continue;
      newRowsCost += table.newRows(since, now) * plans[i].cost;
      if (table.rows * plans[i].cost < wholeCost) {
        [best, wholeCost] = [plans[i], table.rows * plans[i].cost];
      }
    }
    const found =
      since > 0 && !this.#scansClasses && wholeCost > SMALL_JOIN && wholeCost < Infinity &&
        newRowsCost < wholeCost
        ? this.#fromNewRows(plans, since, limit)
        : this.#whole(best, since, limit);
    if (found < limit) [this.#since, this.#epoch] = [now, epoch];
    return found;
  }

  /** Makes every match new again. */
  forget(): void {
    this.#epoch = -1;
  }

  #currentPlans(): Plan[] {
    const { atoms, store } = this;
    let key = 0;
    for (const table of this.#tables) key = (key * 4099 + table.crowdingLevel) % 2 ** 40;
    let plans = this.#plans.get(key);
    if (!plans) {
      plans = atoms.map((start) =>
        joinOrder(atoms, start, (atom) => store.tables[atom.table].crowding)
      );
      if (plans.length === 0) plans = [{ atoms: [], cost: 0 }];
      this.#plans.set(key, plans);
    }
    return plans;
  }

  #whole(plan: Plan, since: number, limit: number): number {
    const count = this.atoms.length + Number(this.#scansClasses);
    const parameters = Array<number>(2 * count + 1).fill(this.store.now).fill(since, count);
    parameters[2 * count] = limit;
    plan.whole ??= this.#compileWhole(plan);
    return this.sink.run(plan.whole, parameters);
  }

  /** One join for each atom that has new rows, starting from those rows. */
  #fromNewRows(plans: Plan[], since: number, limit: number): number {
    const { now } = this.store;
    let found = 0;
    for (const [i, table] of this.#tables.entries()) {
      if (found >= limit || table.newRows(since, now) === 0) continue;
      table.collectNew(since, now);
      plans[i].fromNewRows ??= this.#compileFromNewRows(plans[i], i);
      const query = plans[i].fromNewRows;
      // A match with several new rows belongs to the join that starts from the first of them.
      const before = plans[i].atoms.map((atom) => this.atoms.indexOf(atom))
        .filter((other) => other !== i).map((other) => other < i ? since : now);
      found += this.sink.run(query, [...before, limit - found]);
    }
    return found;
  }

  #compileFromNewRows(plan: Plan, start: number): Query {
    const join = new Join();
    for (const atom of plan.atoms) {
      if (atom === this.atoms[start]) join.addAtom(atom, `new${atom.table}`);
      else join.where(`+${join.addAtom(atom)}.stamp < ${INTEGER}`);
    }
    return this.store.sql.query(this.sink.sql(join), this.rule);
  }

  #compileWhole(plan: Plan): Query {
    const join = new Join();
    const stamps = plan.atoms.map((atom, i) => {
      // Oldest classes first, so that a match limit spares the matches nearest the input.
      const hint = i === 0 && atom.table !== LEAVES ? ` INDEXED BY node${atom.table}_cls` : "";
      return `+${join.addAtom(atom, undefined, hint)}.stamp`;
    });
    if (this.#scansClasses) {
      stamps.push(
        `${join.add("eclass", [["id", this.root.slot], ["sort", this.root.sort]])}.stamp`,
      );
    }
    for (const stamp of stamps) join.where(`${stamp} < ${INTEGER}`);
    join.where(`(${stamps.map((stamp) => `${stamp} >= ${INTEGER}`).join(" OR ")})`);
    return this.store.sql.query(this.sink.sql(join), this.rule);
  }
}
