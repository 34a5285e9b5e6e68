/**
 * A proof about all tables cannot name columns. It needs only to know which of the rule's plans and keys
 * a column belongs to, so the columns that agree on that count as one region. With `?l` and `?r` there
 * are four: in neither, in `?l` only, in `?r` only, and in both. A join of the two rules out the last.
 */

import type { SortedTerm } from "../../../engine/mod.ts";
import { ROW_OPERATORS } from "../expressions.ts";

/** A set of regions, with one bit for each. */
export type RegionSet = bigint;

/** The rule is beyond this prover; the message says why. */
export class Unprovable extends Error {}

const MOST_SETS = 7;

export const within = (term: SortedTerm): SortedTerm[] => [term, ...term.args.flatMap(within)];

export class Regions {
  /** Those that may have a column. */
  live: RegionSet;
  /** The regions of each plan, of each set of keys, and of what each aggregate gives. */
  readonly #sets = new Map<string, RegionSet>();
  /** The regions that each expression or aggregate may read. */
  readonly #reads = new Map<string, RegionSet>();

  constructor(terms: readonly SortedTerm[]) {
    const names = [
      ...new Set(
        terms.flatMap(within).filter(({ isVariable, sort }) =>
          isVariable && /Plan|Cols|Agg/.test(sort)
        ).map(({ name }) => name),
      ),
    ];
    if (names.length > MOST_SETS) throw new Unprovable("it has too many plans and keys to prove");
    const all = Array.from({ length: 2 ** names.length }, (_, region) => region);
    this.live = (1n << BigInt(all.length)) - 1n;
    for (const [i, name] of names.entries()) {
      this.#sets.set(
        name,
        all.reduce((set, region) => region >> i & 1 ? set | 1n << BigInt(region) : set, 0n),
      );
    }
  }

  list(set: RegionSet): number[] {
    return [...(set & this.live).toString(2)].reverse().flatMap((bit, region) =>
      bit === "1" ? [region] : []
    );
  }

  /** The columns of a plan or of keys, or those that an aggregate gives. */
  of(term: SortedTerm): RegionSet {
    const { name, args } = term;
    if (args.length === 0) return this.#sets.get(name)!;
    if (name === "project") return this.of(args[0]);
    if (name === "group") return this.of(args[0]) | this.of(args[1]);
    if (name === "join") {
      return /semi|anti/.test(args[0].name)
        ? this.of(args[2])
        : this.of(args[2]) | this.of(args[3]);
    }
    return this.of(args.at(-1)!);
  }

  readBy({ name }: SortedTerm): RegionSet {
    return this.#reads.get(name) ?? this.live;
  }

  /** The variables whose columns an expression reads. A subquery reads its own plan's, and a fact none. */
  readers(term: SortedTerm): SortedTerm[] {
    if (term.args.length === 0) return term.isVariable ? [term] : [];
    if (term.name === "in") return this.readers(term.args[0]);
    return Object.hasOwn(ROW_OPERATORS, term.name)
      ? term.args.flatMap((arg) => this.readers(arg))
      : [];
  }

  /** What a term needs for a value: pairs of something that reads columns, or a set of them, and where those must be. */
  needs(term: SortedTerm): Need[] {
    return within(term).flatMap(({ name, args }): Need[] => {
      const [a, b, c, d] = args;
      switch (args.length > 0 && name) {
        case "filter":
        case "sort":
        case "project":
        case "not-null":
        case "unique":
          return [[a, this.of(b)]];
        case "limit":
        case "offset":
          return [[a, 0n]];
        case "join":
          return [[this.of(c), ~this.of(d)], [b, this.of(c) | this.of(d)]];
        case "union-all":
        case "except-all":
        case "intersect-all":
          return [[this.of(a), this.of(b)], [this.of(b), this.of(a)]];
        case "group":
          return [[a, this.of(c)], [b, this.of(c)], [this.of(b), ~this.of(c)]];
        case "in":
          return [[b, this.of(c)]];
        case "references":
          return [[a, this.of(b)], [c, this.of(d)]];
        default:
          return [];
      }
    });
  }

  assume([what, where]: Need): void {
    if (typeof what === "bigint" || what.sort === "Cols") {
      this.live &= ~(typeof what === "bigint" ? what : this.of(what)) | where;
    } else {for (const variable of this.readers(what)) {
        this.#reads.set(variable.name, this.readBy(variable) & where);
      }}
  }

  meets([what, where]: Need): boolean {
    const used = typeof what === "bigint"
      ? [what]
      : what.sort === "Cols"
      ? [this.of(what)]
      : this.readers(what).map((variable) => this.readBy(variable));
    return used.every((set) => (set & this.live & ~where) === 0n);
  }
}

export type Need = [what: SortedTerm | RegionSet, where: RegionSet];
