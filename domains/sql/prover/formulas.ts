/**
 * Plans and expressions as SMT-LIB. A row has one value for each region, of a sort of which nothing is
 * known. A plan is the number of times that a row comes out, as a term over the numbers of times that rows
 * go in: a product for a join, a sum for a union, and "is there a row such that" for the other joins.
 */

import type { SortedTerm } from "../../../engine/mod.ts";
import { ROW_OPERATORS } from "../expressions.ts";
import { type Regions, type RegionSet, Unprovable } from "./regions.ts";

/** By region. */
export type SymbolicRow = ReadonlyMap<number, string>;

export interface Counted {
  regions: number[];
  /** The regions that a projection has dropped. A row comes out as often as it does for all their values together. */
  hidden: number[];
  count(row: SymbolicRow, hidden: string[]): string;
  /** That the count is not 0. Solvers do better without arithmetic under a quantifier. */
  has(row: SymbolicRow, hidden: string[]): string;
  /** What orders the rows: a table's own order, or a key. Absent if they may come in any. */
  order?: string | ((row: SymbolicRow, hidden: string[]) => string);
}

/** Numbers and truth values have one sort. */
const PRELUDE = [
  "(declare-datatypes ((V 0)) (((null) (num (int Int)))))",
  "(define-fun yes () V (num 1)) (define-fun no () V (num 0)) (define-fun truth ((p Bool)) V (ite p yes no))",
  "(define-fun asTruth ((a V)) V (ite (= a null) null (truth (= a yes))))",
  ...Object.entries(ROW_OPERATORS).map(([name, { signature, smt }]) =>
    `(define-fun |sql ${name}| (${
      signature.split(" ").slice(0, -2).map((_, i) => `(${"abc"[i]} V)`).join(" ")
    }) V ${smt})`
  ),
].join("\n");

export const all = (...formulas: string[]): string => `(and true ${formulas.join(" ")})`;
export const equal = (a: Iterable<string>, b: Iterable<string>): string => {
  const others = [...b];
  return all(...Array.from(a, (value, i) => `(= ${value} ${others[i]})`));
};
const call = (name: string, args: string[]) =>
  args.length > 0 ? `(${name} ${args.join(" ")})` : name;
const sorts = (regions: number[]) => regions.map((region) => `R${region}`).join(" ");
export const rowOf = (regions: number[], values: string[], base?: SymbolicRow): SymbolicRow =>
  new Map([...base ?? [], ...regions.map((region, i) => [region, values[i]] as const)]);
export const cells = (row: SymbolicRow, regions: number[]): string[] =>
  regions.map((region) => row.get(region)!);
const nulls = (regions: number[]) => regions.map((region) => `null${region}`);

/** Where each wanted region is among the given ones, with none taken twice; -1 if it is not. */
export function placesAmong(wanted: readonly number[], given: readonly number[]): number[] {
  const left: (number | undefined)[] = [...given];
  return wanted.map((region) => {
    const place = left.indexOf(region);
    if (place >= 0) left[place] = undefined;
    return place;
  });
}

export class Formulas {
  readonly #declared = new Map<string, string>();
  readonly #commands: string[] = [];
  /** The aggregations so far. Those that are `about` the same can be compared. */
  readonly #groups: { about: string; groups: Counted; results(row: SymbolicRow): string[] }[] = [];
  #variables = 0;

  constructor(readonly regions: Regions) {}

  /** A script that is unsatisfiable if the premises imply the conclusion. */
  script(premises: string[], conclusion: string): string {
    const regions = this.regions.list(-1n).map((region) =>
      `(declare-sort R${region} 0) (declare-const null${region} R${region})`
    );
    return [
      PRELUDE,
      ...regions,
      ...this.#commands,
      `(assert ${all(...premises)})`,
      `(assert (not ${conclusion}))`,
    ].join("\n");
  }

  #declare(key: string, takes: number[], gives: string): string {
    return this.#declared.getOrInsertComputed(key, () => {
      const name = `f${this.#declared.size}`;
      this.#commands.push(`(declare-fun ${name} (${sorts(takes)}) ${gives})`);
      return name;
    });
  }

  quantified(
    quantifier: "forall" | "exists",
    regions: number[],
    body: (values: string[]) => string,
  ): string {
    const names = regions.map(() => `x${this.#variables++}`);
    return names.length === 0
      ? body([])
      : `(${quantifier} (${names.map((name, i) => `(${name} R${regions[i]})`).join(" ")}) ${
        body(names)
      })`;
  }

  /** That some row of a plan, or each, passes a test. The test's row also has the cells of `base`. */
  some(
    plan: Counted,
    test: (row: SymbolicRow, hidden: string[]) => string,
    base?: SymbolicRow,
  ): string {
    return this.quantified("exists", [...plan.regions, ...plan.hidden], (values) => {
      const [row, hidden] = [rowOf(plan.regions, values, base), values.slice(plan.regions.length)];
      return all(plan.has(row, hidden), test(row, hidden));
    });
  }

  each(plan: Counted, test: (row: SymbolicRow, hidden: string[]) => string): string {
    return `(not ${this.some(plan, (row, hidden) => `(not ${test(row, hidden)})`)})`;
  }

  holds(term: SortedTerm, row: SymbolicRow): string {
    return `(= ${this.expression(term, row)} yes)`;
  }

  expression(term: SortedTerm, row: SymbolicRow): string {
    const { name, args } = term;
    if (term.isVariable) {
      const reads = this.regions.list(this.regions.readBy(term));
      const value = call(this.#declare(name, reads, "V"), cells(row, reads));
      return term.sort === "Truth" ? `(asTruth ${value})` : value;
    }
    if (args.length === 0) {
      return { true: "yes", false: "no", null: "null" }[name] ??
        `(num ${BigInt(name) < 0n ? `(- ${-BigInt(name)})` : BigInt(name)})`;
    }
    if (args[0].sort === "Kind") {
      return (args[0].name === args[1].name) === (name === "=") ? "yes" : "no";
    }
    if (Object.hasOwn(ROW_OPERATORS, name)) {
      return call(
        `|sql ${name}|`,
        args.map((arg) => this.expression(arg, row)),
      );
    }
    if (name !== "in") return `(truth ${this.#fact(term)})`;
    const [value, plan] = [this.expression(args[0], row), this.plan(args[2])];
    const finds = (result: string) =>
      this.some(plan, (own) => `(= (|sql =| ${value} ${this.expression(args[1], own)}) ${result})`);
    return `(ite ${finds("yes")} yes (ite ${finds("null")} null no))`;
  }

  #fact(term: SortedTerm): string {
    const { regions } = this;
    const { name, args: [a, b, c, d] } = term;
    switch (name) {
      case "exists":
        return this.some(this.plan(a), () => "true");
      case "nonempty":
        return this.#isNonempty(regions.of(a));
      case "not-null":
        return this.each(this.plan(b), (row) => `(distinct ${this.expression(a, row)} null)`);
      case "unique": {
        const plan = this.plan(b);
        const key = (row: SymbolicRow) =>
          a.sort === "Cols" ? cells(row, regions.list(regions.of(a))) : [this.expression(a, row)];
        const whole = (
          row: SymbolicRow,
          hidden: string[],
        ) => [...cells(row, plan.regions), ...hidden];
        return all(
          this.each(plan, (row, hidden) => `(= ${plan.count(row, hidden)} 1)`),
          this.each(
            plan,
            (x, xs) =>
              this.each(
                plan,
                (y, ys) => `(=> ${equal(key(x), key(y))} ${equal(whole(x, xs), whole(y, ys))})`,
              ),
          ),
        );
      }
      case "references":
        return this.each(
          this.plan(b),
          (x) =>
            `(or (= ${this.expression(a, x)} null) ${
              this.some(
                this.plan(d),
                (y) => `(= ${this.expression(a, x)} ${this.expression(c, y)})`,
              )
            })`,
        );
      case "rejects-null": {
        const [inside, outside] = [regions.list(regions.of(b)), regions.list(~regions.of(b))];
        return this.quantified(
          "forall",
          outside,
          (values) =>
            `(not ${this.holds(a, rowOf(outside, values, rowOf(inside, nulls(inside))))})`,
        );
      }
    }
    // Of `within` and `apart`, regions know only when they are sure to hold.
    return regions.meets([a, name === "within" ? regions.of(b) : ~regions.of(b)])
      ? "true"
      : this.#declare(JSON.stringify(term), [], "Bool");
  }

  /** A region with no column has only one value. */
  #isNonempty(set: RegionSet): string {
    return `(or false ${
      this.regions.list(set).map((region) => {
        const isNew = !this.#declared.has(`region ${region}`);
        const name = this.#declare(`region ${region}`, [], "Bool");
        if (isNew) {
          this.#commands.push(
            `(assert (or ${name} (forall ((x R${region})) (= x null${region}))))`,
          );
        }
        return name;
      }).join(" ")
    })`;
  }

  plan(term: SortedTerm): Counted {
    const { name, args } = term;
    const regions = this.regions.list(this.regions.of(term));
    if (term.isVariable) {
      const times = (row: SymbolicRow) =>
        call(this.#declare(name, regions, "Int"), cells(row, regions));
      return {
        regions,
        hidden: [],
        has: (row) => `(> ${times(row)} 0)`,
        count: (row) => `(ite (> ${times(row)} 0) ${times(row)} 0)`,
        order: name,
      };
    }
    const [r, s] = args.filter(({ sort }) => sort === "Plan").map((arg) => this.plan(arg));
    switch (name) {
      case "filter":
        return where(r, (row) => this.holds(args[0], row));
      case "empty":
        return { regions, hidden: [], has: () => "false", count: () => "0" };
      case "sort":
        return { ...r, order: (row) => this.expression(args[0], row) };
      case "project":
        return projected(r, regions);
      case "distinct":
        return once(
          regions,
          (row) => this.quantified("exists", r.hidden, (hidden) => r.has(row, hidden)),
        );
      case "union-all":
        return union(r, s);
      case "join":
        return this.#join(args[0].name, args[1], r, s);
      case "group":
        return this.#group(args[0], args[1], r, regions);
      case "except-all":
      case "intersect-all": {
        if (r.hidden.length + s.hidden.length > 0) break;
        const count = (row: SymbolicRow) =>
          `(let ((a ${r.count(row, [])}) (b ${s.count(row, [])})) ${
            name === "except-all" ? "(ite (> a b) (- a b) 0)" : "(ite (> a b) b a)"
          })`;
        return { regions, hidden: [], count, has: (row) => `(> ${count(row)} 0)` };
      }
    }
    throw new Unprovable(`the prover cannot follow this use of ${name}`);
  }

  #join(kind: string, on: SortedTerm, l: Counted, r: Counted): Counted {
    const isMatched = (other: Counted) => (row: SymbolicRow) =>
      this.some(other, (both) => this.holds(on, both), row);
    const alone = (own: Counted, other: Counted) =>
      where(own, (row) => `(not ${isMatched(other)(row)})`);
    if (kind === "semi" || kind === "anti") {
      return { ...kind === "semi" ? where(l, isMatched(r)) : alone(l, r), order: undefined };
    }
    const regions = [...l.regions, ...r.regions].sort((a, b) => a - b);
    const both = (part: "has" | "count", row: SymbolicRow, hidden: string[]) =>
      `${l[part](row, hidden.slice(0, l.hidden.length))} ${
        r[part](row, hidden.slice(l.hidden.length))
      }`;
    const pairs: Counted = {
      regions,
      hidden: [...l.hidden, ...r.hidden],
      has: (row, hidden) => all(both("has", row, hidden)),
      count: (row, hidden) => `(* ${both("count", row, hidden)})`,
    };
    const padded = (own: Counted, other: Counted): Counted => ({
      ...where(alone(own, other), (row) => equal(cells(row, other.regions), nulls(other.regions))),
      regions,
    });
    return [
      ...kind === "left" || kind === "full" ? [padded(l, r)] : [],
      ...kind === "right" || kind === "full" ? [padded(r, l)] : [],
    ]
      .reduce(union, where(pairs, (row) => this.holds(on, row)));
  }

  /** All that is known of an aggregate is that it gives the same for groups with the same rows. */
  #group(k: SortedTerm, f: SortedTerm, r: Counted, regions: number[]): Counted {
    const keys = this.regions.list(this.regions.of(k));
    const given = this.regions.list(this.regions.of(f));
    const groups = projected(r, keys);
    const number = this.#groups.length;
    const results = (row: SymbolicRow) =>
      given.map((region) =>
        call(this.#declare(`group ${number} ${region}`, keys, `R${region}`), cells(row, keys))
      );
    const own = { about: `${f.name} ${r.regions} by ${keys} with ${r.hidden}`, groups, results };
    for (const other of this.#groups.filter(({ about }) => about === own.about)) {
      const axiom = this.quantified("forall", keys, (values) => {
        const row = rowOf(keys, values);
        const isSame = this.quantified(
          "forall",
          groups.hidden,
          (hidden) => `(= ${groups.count(row, hidden)} ${other.groups.count(row, hidden)})`,
        );
        return `(=> ${isSame} ${equal(results(row), other.results(row))})`;
      });
      this.#commands.push(`(assert ${axiom})`);
    }
    this.#groups.push(own);
    const hasKeys = this.#isNonempty(this.regions.of(k));
    return once(
      regions,
      (row) =>
        all(
          `(or (not ${hasKeys}) ${
            this.quantified("exists", groups.hidden, (hidden) => groups.has(row, hidden))
          })`,
          equal(cells(row, given), results(row)),
        ),
    );
  }
}

function where(r: Counted, test: (row: SymbolicRow) => string): Counted {
  return {
    ...r,
    has: (row, hidden) => all(r.has(row, hidden), test(row)),
    count: (row, hidden) => `(ite ${test(row)} ${r.count(row, hidden)} 0)`,
  };
}

function once(regions: number[], has: (row: SymbolicRow) => string): Counted {
  return { regions, hidden: [], has, count: (row) => `(ite ${has(row)} 1 0)` };
}

function projected(r: Counted, regions: number[]): Counted {
  const dropped = r.regions.filter((region) => !regions.includes(region));
  const inner = (f: Counted["count"]) => (row: SymbolicRow, hidden: string[]) =>
    f(rowOf(dropped, hidden.slice(r.hidden.length), row), hidden.slice(0, r.hidden.length));
  return {
    regions,
    hidden: [...r.hidden, ...dropped],
    has: inner(r.has),
    count: inner(r.count),
    order: typeof r.order === "function" ? inner(r.order) : r.order,
  };
}

/** A part that lacks one of the hidden regions counts at just one of its values. */
function union(l: Counted, r: Counted): Counted {
  const hidden = [
    ...l.hidden,
    ...r.hidden.filter((_, i) => placesAmong(r.hidden, l.hidden)[i] < 0),
  ];
  const parts = (part: "has" | "count", row: SymbolicRow, values: string[]) =>
    [l, r].map((own) => {
      const places = placesAmong(own.hidden, hidden);
      const others = [...hidden.keys()].filter((place) => !places.includes(place));
      const isCounted = equal(
        others.map((place) => values[place]),
        nulls(others.map((place) => hidden[place])),
      );
      return `(ite ${isCounted} ${own[part](row, places.map((place) => values[place]))} ${
        part === "has" ? "false" : "0"
      })`;
    }).join(" ");
  return {
    regions: l.regions,
    hidden,
    has: (row, values) => `(or ${parts("has", row, values)})`,
    count: (row, values) => `(+ ${parts("count", row, values)})`,
  };
}
