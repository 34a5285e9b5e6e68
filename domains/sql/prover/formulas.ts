/**
 * The terms of a rule in SMT-LIB. An expression becomes its result at a row, and a plan a relation
 * (`relations.ts`). A variable becomes an unknown function of the cells that it may read, so with
 * `(filter ?p ?r)` a row `x` comes out if `r(x) > 0` and `p(x)` is true.
 *
 * A divisor of 0 gives NULL here, as in SQLite. Wherever PostgreSQL raises no error it has the same results,
 * and `errors.ts` says where it raises one. The place of NULL in a sort does not matter, since two sorts
 * count as equal only if their keys are.
 *
 * For a proof to be sound, each real database and each choice of the variables must be one meaning of the
 * unknown functions. Most formulas say exactly what the operator of the same name in `../plans.ts` or
 * `../facts.ts` computes. These say less, which can lose a proof but not make one:
 *
 * - A `limit` or an `offset` is any table (`#unknownTable`).
 * - An aggregate is any function of its group's rows (`#sameRowsGiveSameResults`).
 * - `within` and `apart` have any truth value, unless the regions show that they hold (`#fact`).
 * - A region may or may not have a column (`#hasColumn`).
 */

import { smt, type SmtTerm, type SortedTerm } from "../../../engine/mod.ts";
import { type Kind, KINDS } from "../plans.ts";
import { isCall, isPlan, isRowwise, keyOf, orderSource } from "../terms.ts";
import type { Regions } from "./regions.ts";
import {
  Algebra,
  cellsOf,
  copies,
  count,
  has,
  type Relation,
  type RowFunction,
} from "./relations.ts";
import {
  allNull,
  and,
  call,
  type Cells,
  exists,
  forall,
  implies,
  not,
  nullCells,
  or,
  pick,
  sameCells,
  Script,
  sortOf,
} from "./script.ts";

/** One use of `group`. */
interface Aggregation {
  /** Uses with the same text here apply one aggregate to rows of the same form. */
  form: string;
  /** The input, with the keys as its row and all else hidden. */
  groups: Relation;
  /** For each region that the aggregate gives, a function of the keys. */
  results: { region: number; name: string }[];
}

const LITERALS = new Map([["true", "yes"], ["false", "no"], ["null", "null"]]);

export class Formulas {
  readonly script: Script;
  readonly algebra: Algebra;
  readonly #relations = new Map<string, Relation>();
  readonly #aggregations: Aggregation[] = [];

  /** In a rule that `isAboutBags`, tables have no order. */
  constructor(readonly regions: Regions, private isAboutBags: boolean) {
    this.script = new Script(regions.all);
    this.algebra = new Algebra(this.script);
  }

  /** An expression's result. The row has a cell for each region that the expression may read. */
  value(term: SortedTerm, row: Cells): SmtTerm {
    const { name, args } = term;
    if (term.isVariable) return this.#variable(term, row);
    if (args.length === 0) return LITERALS.get(name) ?? integer(BigInt(name));
    if (isRowwise(term)) {
      return [
        this.script.operator(name),
        ...args.map((arg) => this.value(arg, row)),
      ];
    }
    if (name === "in") return this.#isIn(this.value(args[0], row), args[1], this.relation(args[2]));
    return smt`(truth ${this.#fact(term)})`;
  }

  isTrue(term: SortedTerm, row: Cells): SmtTerm {
    return smt`(= ${this.value(term, row)} yes)`;
  }

  /** An unknown function of the cells that the variable may read. The same variable is the same function. */
  #variable(variable: SortedTerm, row: Cells): SmtTerm {
    const reads = this.regions.list(this.regions.readBy(variable));
    const result = call(this.script.declare(keyOf(variable), reads, "V"), pick(row, reads));
    return variable.sort === "Truth" ? smt`(asTruth ${result})` : result;
  }

  /** True if some comparison is true; else NULL if some comparison is NULL; else false. */
  #isIn(value: SmtTerm, selected: SortedTerm, r: Relation): SmtTerm {
    const point = this.algebra.pointOf(r);
    const comparison = [this.script.operator("="), value, this.value(selected, point.row)];
    const someIs = (result: string) =>
      exists(cellsOf(point), and(has(r, point), smt`(= ${comparison} ${result})`));
    return smt`(ite ${someIs("yes")} yes (ite ${someIs("null")} null no))`;
  }

  /** A formula for a term that is true or false, and the same at every row. */
  #fact(term: SortedTerm): SmtTerm {
    const [a, b, c, d] = term.args;
    switch (term.name) {
      // Only a comparison of two kinds of join gets here.
      case "=":
        return smt`(= ${this.#kind(a)} ${this.#kind(b)})`;
      case "<>":
        return smt`(distinct ${this.#kind(a)} ${this.#kind(b)})`;
      case "exists":
        return this.#hasRow(this.relation(a));
      case "nonempty":
        return this.#hasColumn(a);
      case "not-null":
        return this.#isNeverNull(a, this.relation(b));
      case "unique":
        return this.#isUnique(a, this.relation(b));
      case "references":
        return this.#references(a, this.relation(b), c, this.relation(d));
      case "rejects-null":
        return this.#rejectsNull(a, b);
      case "within":
      case "apart":
        // Regions tell only when these are sure to hold. Otherwise the solver must try both answers.
        return this.regions.meets(this.regions.statedBy(term))
          ? "true"
          : this.script.declare(keyOf(term), [], "Bool");
    }
    throw new Error(`the prover has no formula for ${term.name}`);
  }

  /** A kind of join as a number from 0 to 5. */
  #kind(term: SortedTerm): SmtTerm {
    if (!term.isVariable) return String(KINDS.indexOf(term.name as Kind));
    return smt`(mod ${this.script.declare(keyOf(term), [], "Int")} ${String(KINDS.length)})`;
  }

  /** That some row is in the relation. */
  #hasRow(r: Relation): SmtTerm {
    const point = this.algebra.pointOf(r);
    return exists(cellsOf(point), has(r, point));
  }

  /** That a set of keys has a column. If a region has none, all rows have the same cell in it. */
  #hasColumn(keys: SortedTerm): SmtTerm {
    return or(
      ...this.#regionsOf(keys).map((region) => {
        const hasColumn = this.script.declare(`region ${region}`, [], "Bool");
        const cell = this.script.variables([region]);
        this.script.assume(or(hasColumn, forall(cell, allNull(cell))));
        return hasColumn;
      }),
    );
  }

  /** That `e` is NULL at no row of the relation. */
  #isNeverNull(e: SortedTerm, r: Relation): SmtTerm {
    const point = this.algebra.pointOf(r);
    const isNull = smt`(= ${this.value(e, point.row)} null)`;
    return forall(cellsOf(point), implies(has(r, point), not(isNull)));
  }

  /** No row has a second copy, and two rows with the same key are one row. */
  #isUnique(key: SortedTerm, r: Relation): SmtTerm {
    const [x, y] = [this.algebra.pointOf(r), this.algebra.pointOf(r)];
    const sameKey = key.sort === "Cols"
      ? sameCells(pick(x.row, this.#regionsOf(key)), pick(y.row, this.#regionsOf(key)))
      : smt`(= ${this.value(key, x.row)} ${this.value(key, y.row)})`;
    return and(
      forall(cellsOf(x), implies(has(r, x), smt`(= ${copies(r, x)} 1)`)),
      forall(
        [...cellsOf(x), ...cellsOf(y)],
        implies(and(has(r, x), has(r, y), sameKey), sameCells(cellsOf(x), cellsOf(y))),
      ),
    );
  }

  /** That at each row of `l`, `used` is NULL or is the `key` of some row of `r`. */
  #references(used: SortedTerm, l: Relation, key: SortedTerm, r: Relation): SmtTerm {
    const [x, y] = [this.algebra.pointOf(l), this.algebra.pointOf(r)];
    const value = this.value(used, x.row);
    const isKey = exists(cellsOf(y), and(has(r, y), smt`(= ${value} ${this.value(key, y.row)})`));
    return forall(cellsOf(x), implies(has(l, x), or(smt`(= ${value} null)`, isKey)));
  }

  /** That the test is not true where the plan's cells are NULL, whatever the other cells are. */
  #rejectsNull(test: SortedTerm, plan: SortedTerm): SmtTerm {
    const others = this.script.variables(this.regions.list(~this.regions.of(plan)));
    return forall(others, not(this.isTrue(test, [...nullCells(this.#regionsOf(plan)), ...others])));
  }

  #regionsOf(term: SortedTerm): number[] {
    return this.regions.list(this.regions.of(term));
  }

  /** A plan's rows. Equal plans are one relation. */
  relation(plan: SortedTerm): Relation {
    return this.#relations.getOrInsertComputed(keyOf(plan), () => this.#newRelation(plan));
  }

  #newRelation(plan: SortedTerm): Relation {
    const { algebra } = this;
    const { name, args } = plan;
    if (plan.isVariable || isCall(plan, "limit", "offset")) return this.#unknownTable(plan);
    if (name === "empty") return algebra.empty(this.#regionsOf(plan));
    const [r, s] = args.filter(isPlan).map((arg) => this.relation(arg));
    switch (name) {
      case "filter":
        return algebra.filter(r, this.#test(args[0], r.regions));
      case "sort":
        return algebra.sort(r, this.#key(args[0], r.regions));
      case "project":
        return algebra.project(r, this.#regionsOf(plan));
      case "distinct":
        return algebra.distinct(r);
      case "union-all":
        return algebra.union(r, s);
      case "except-all":
        return algebra.except(r, s);
      case "intersect-all":
        return algebra.intersect(r, s);
      case "join": {
        const on = this.#test(args[1], [...r.regions, ...s.regions]);
        return algebra.join(args[0].name as Kind, on, r, s);
      }
      case "group":
        return this.#group(args[0], args[1], r, this.#regionsOf(plan));
    }
    throw new Error(`the prover has no formula for ${name}`);
  }

  /**
   * A variable is any table. So is a `limit` or an `offset`, since counting cannot tell which rows it takes.
   * Equal cuts are one table, which is sound if the right side has each at most once: the left side may then
   * take the rows that the right side took.
   */
  #unknownTable(plan: SortedTerm): Relation {
    const source = orderSource(plan);
    const isOrdered = isCall(source, "sort") || (source.isVariable && !this.isAboutBags);
    const table = keyOf(plan);
    const order = isOrdered ? { table } : undefined;
    return { ...this.algebra.table(table, this.#regionsOf(plan)), order };
  }

  /** The test of a filter or a join, as a function of a row in these regions. */
  #test(term: SortedTerm, regions: readonly number[]): RowFunction {
    const row = this.script.variables(regions);
    return { name: this.script.define("test", row, "Bool", this.isTrue(term, row)), regions };
  }

  /** The key of a sort, likewise. */
  #key(term: SortedTerm, regions: readonly number[]): RowFunction {
    const row = this.script.variables(regions);
    return { name: this.script.define("value", row, "V", this.value(term, row)), regions };
  }

  /** One row for each value of the keys in the input. With no keys, that row is there even if the input is empty. */
  #group(k: SortedTerm, f: SortedTerm, r: Relation, regions: readonly number[]): Relation {
    const keys = this.#regionsOf(k);
    const number = this.#aggregations.length;
    const own: Aggregation = {
      form: `${f.name} of ${r.regions} with ${r.hidden} by ${keys}`,
      groups: this.algebra.project(r, keys),
      results: this.#regionsOf(f).map((region) => ({
        region,
        name: this.script.declare(`group ${number} ${region}`, keys, sortOf(region)),
      })),
    };
    for (const other of this.#aggregations.filter(({ form }) => form === own.form)) {
      this.script.assume(this.#sameRowsGiveSameResults(own, other));
    }
    this.#aggregations.push(own);

    const point = this.algebra.pointOf({ regions, hidden: own.groups.hidden });
    const isGroup = or(not(this.#hasColumn(k)), exists(point.hidden, has(own.groups, point)));
    const hasResults = sameCells(pick(point.row, this.#regionsOf(f)), resultsOf(own, point.row));
    return this.algebra.set(point.row, and(isGroup, hasResults));
  }

  /** That two uses of an aggregate agree on a group that has the same rows in both. Nothing else is known of it. */
  #sameRowsGiveSameResults(a: Aggregation, b: Aggregation): SmtTerm {
    const point = this.algebra.pointOf(a.groups);
    const sameCount = smt`(= ${count(a.groups, point)} ${count(b.groups, point)})`;
    const sameResults = sameCells(resultsOf(a, point.row), resultsOf(b, point.row));
    return forall(point.row, implies(forall(point.hidden, sameCount), sameResults));
  }
}

/** The cells that an aggregate gives for the group that has a row's keys. */
function resultsOf({ groups, results }: Aggregation, row: Cells): Cells {
  const keys = pick(row, groups.regions);
  return results.map(({ region, name }) => ({ region, value: call(name, keys) }));
}

function integer(n: bigint): SmtTerm {
  return n < 0n ? smt`(num (- ${-n}))` : smt`(num ${n})`;
}
