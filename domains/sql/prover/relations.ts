/**
 * Relational algebra on bags, in SMT-LIB. A relation is two functions of a row: whether the relation has
 * the row, and if so, how many copies. A table has `n(x)` copies of `x`, for an unknown function `n`. The
 * product of two relations has a row if both have their part, and multiplies their copies.
 *
 * A projection would have to add up the copies of infinitely many rows. It keeps the dropped cells as
 * *hidden* arguments instead: the relation's copies of a row are the sum over all values of those.
 */

import { smt, type SmtTerm } from "../../../engine/mod.ts";
import type { Kind } from "../plans.ts";
import { Unprovable } from "./regions.ts";
import { allNull, and, call, type Cells, exists, not, or, pick, type Script } from "./script.ts";

export interface Relation {
  /** The regions of its rows, ascending. */
  regions: readonly number[];
  /** The regions of its hidden cells. One may be there twice, or be among `regions` too. */
  hidden: readonly number[];
  /** The names of functions of a row's cells and then the hidden ones. `copies` matters only where `has` holds. */
  has: string;
  copies: string;
  /** The rows come in the order of a table that has this name, or of a sort by this function; else in any. */
  order?: { table: string } | { key: string };
}

/** The arguments of a relation's functions. The row may have more regions than the relation. */
export interface Point {
  row: Cells;
  hidden: Cells;
}

/** A function of a row's cells in some regions. */
export interface RowFunction {
  name: string;
  regions: readonly number[];
}

const applyTo = ({ name, regions }: RowFunction, row: Cells): SmtTerm =>
  call(name, pick(row, regions));

/** One of a relation's functions, at a point. */
export const at = (r: Relation, name: string, { row, hidden }: Point): SmtTerm =>
  call(name, [...pick(row, r.regions), ...hidden]);

export const has = (r: Relation, point: Point): SmtTerm => at(r, r.has, point);
export const copies = (r: Relation, point: Point): SmtTerm => at(r, r.copies, point);

/** The copies, or 0 where the relation does not have the row. */
export const count = (r: Relation, point: Point): SmtTerm =>
  smt`(ite ${has(r, point)} ${copies(r, point)} 0)`;

export const cellsOf = ({ row, hidden }: Point): Cells => [...row, ...hidden];

/** Where each wanted region is among the given ones, with none taken twice; -1 if it is not there. */
export function placesAmong(wanted: readonly number[], given: readonly number[]): number[] {
  const free: (number | undefined)[] = [...given];
  return wanted.map((region) => {
    const place = free.indexOf(region);
    if (place >= 0) free[place] = undefined;
    return place;
  });
}

export class Algebra {
  constructor(private script: Script) {}

  /** New variables that range over a relation's points. */
  pointOf({ regions, hidden }: Pick<Relation, "regions" | "hidden">): Point {
    return { row: this.script.variables(regions), hidden: this.script.variables(hidden) };
  }

  /** The relation that has `copies` of the variables `point`, where `has` holds. */
  #define(point: Point, has: SmtTerm, copies: SmtTerm): Relation {
    return {
      regions: point.row.map(({ region }) => region),
      hidden: point.hidden.map(({ region }) => region),
      has: this.script.define("has", cellsOf(point), "Bool", has),
      copies: this.script.define("copies", cellsOf(point), "Int", copies),
    };
  }

  /** One copy of each value of the variables `row` at which a formula holds. */
  set(row: Cells, formula: SmtTerm): Relation {
    return this.#define({ row, hidden: [] }, formula, "1");
  }

  /** Any bag at all. The same name gives the same bag. */
  table(name: string, regions: readonly number[]): Relation {
    const row = this.script.variables(regions);
    const times = call(this.script.declare(name, regions, "Int"), row);
    return this.#define({ row, hidden: [] }, smt`(> ${times} 0)`, times);
  }

  empty(regions: readonly number[]): Relation {
    return this.set(this.script.variables(regions), "false");
  }

  filter(r: Relation, test: RowFunction): Relation {
    const point = this.pointOf(r);
    const passes = and(has(r, point), applyTo(test, point.row));
    return { ...this.#define(point, passes, copies(r, point)), order: r.order };
  }

  sort(r: Relation, key: RowFunction): Relation {
    const point = this.pointOf(r);
    const name = this.script.define("key", cellsOf(point), "V", applyTo(key, point.row));
    return { ...r, order: { key: name } };
  }

  /** The same functions, with the dropped cells moved to the end of the hidden ones. */
  project(r: Relation, regions: readonly number[]): Relation {
    const inner = this.pointOf(r);
    const dropped = inner.row.filter(({ region }) => !regions.includes(region));
    const outer = { row: pick(inner.row, regions), hidden: [...inner.hidden, ...dropped] };
    const order = r.order && "key" in r.order
      ? { key: this.script.define("key", cellsOf(outer), "V", at(r, r.order.key, inner)) }
      : r.order;
    return { ...this.#define(outer, has(r, inner), copies(r, inner)), order };
  }

  distinct(r: Relation): Relation {
    const point = this.pointOf(r);
    return this.set(point.row, exists(point.hidden, has(r, point)));
  }

  /**
   * The union has the hidden regions of both sides. So that the sum over those counts a side's rows only
   * once, the side counts only where the hidden cells that it lacks are NULL.
   */
  union(l: Relation, r: Relation): Relation {
    const inLeft = placesAmong(r.hidden, l.hidden);
    const hidden = [...l.hidden, ...r.hidden.filter((_, i) => inLeft[i] < 0)];
    const point = this.pointOf({ regions: l.regions, hidden });
    const sides = [l, r].map((side) => {
      const own = placesAmong(side.hidden, hidden).map((place) => point.hidden[place]);
      const lacking = point.hidden.filter((cell) => !own.includes(cell));
      const inner = { row: point.row, hidden: own };
      const isThere = and(allNull(lacking), has(side, inner));
      return { isThere, count: smt`(ite ${isThere} ${copies(side, inner)} 0)` };
    });
    return this.#define(
      point,
      or(sides[0].isThere, sides[1].isThere),
      smt`(+ ${sides[0].count} ${sides[1].count})`,
    );
  }

  except(l: Relation, r: Relation): Relation {
    const point = this.#pointOfBoth(l, r);
    const difference = smt`(- ${count(l, point)} ${count(r, point)})`;
    return this.#define(point, smt`(> ${difference} 0)`, difference);
  }

  intersect(l: Relation, r: Relation): Relation {
    const point = this.#pointOfBoth(l, r);
    const [a, b] = [copies(l, point), copies(r, point)];
    return this.#define(
      point,
      and(has(l, point), has(r, point)),
      smt`(ite (< ${a} ${b}) ${a} ${b})`,
    );
  }

  /** A difference or a minimum of two sums is no sum, so neither side may have hidden cells. */
  #pointOfBoth(l: Relation, r: Relation): Point {
    if (l.hidden.length + r.hidden.length === 0) return this.pointOf(l);
    throw new Unprovable("the prover cannot follow except-all or intersect-all of a projection");
  }

  /** Every pair of rows. The sides share no region. */
  product(l: Relation, r: Relation): Relation {
    const [left, right] = [this.pointOf(l), this.pointOf(r)];
    const pair = {
      row: [...left.row, ...right.row].sort((a, b) => a.region - b.region),
      hidden: [...left.hidden, ...right.hidden],
    };
    return this.#define(
      pair,
      and(has(l, left), has(r, right)),
      smt`(* ${copies(l, left)} ${copies(r, right)})`,
    );
  }

  join(kind: Kind, on: RowFunction, l: Relation, r: Relation): Relation {
    if (kind === "semi" || kind === "anti") return this.#matching(l, r, on, kind === "semi");
    let joined = this.filter(this.product(l, r), on);
    if (kind === "left" || kind === "full") joined = this.union(joined, this.#unmatched(l, r, on));
    if (kind === "right" || kind === "full") joined = this.union(joined, this.#unmatched(r, l, on));
    return joined;
  }

  /** The rows of one side that have a match in the other, or else those that have none. */
  #matching(side: Relation, other: Relation, on: RowFunction, isWanted: boolean): Relation {
    const [own, match] = [this.pointOf(side), this.pointOf(other)];
    const isMatch = and(has(other, match), applyTo(on, [...own.row, ...match.row]));
    const isMatched = exists(cellsOf(match), isMatch);
    const isKept = and(has(side, own), isWanted ? isMatched : not(isMatched));
    return this.#define(own, isKept, copies(side, own));
  }

  /** The rows of one side that have no match, with NULL in the other's columns. */
  #unmatched(side: Relation, other: Relation, on: RowFunction): Relation {
    const padding = this.script.variables(other.regions);
    return this.product(
      this.#matching(side, other, on, false),
      this.set(padding, allNull(padding)),
    );
  }
}
