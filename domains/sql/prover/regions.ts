/**
 * A proof about all tables cannot name columns. It needs only to know which of the rule's plans and keys
 * a column belongs to, so the columns that agree on that count as one region. With `?l` and `?r` there
 * are four: in neither, in `?l` only, in `?r` only, and in both. A join of the two rules out the last.
 */

import type { SortedTerm } from "../../../engine/mod.ts";
import { isRowwise, subterms, variablesOf } from "../terms.ts";

/** A set of regions, with one bit for each. */
export type RegionSet = bigint;

/** The rule is beyond this prover; the message says why. */
export class Unprovable extends Error {}

const MOST_SETS = 7;

/** That the columns which a term reads, or those of some regions, are all in the regions `within`. */
export interface Need {
  what: SortedTerm | RegionSet;
  within: RegionSet;
}

const need = (what: Need["what"], within: RegionSet): Need => ({ what, within });

export class Regions {
  /** The regions that may have a column. */
  #live: RegionSet;
  /** The regions of each plan, of each set of keys, and of what each aggregate gives. */
  readonly #sets = new Map<string, RegionSet>();
  /** The regions that each expression or aggregate may read. */
  readonly #reads = new Map<string, RegionSet>();

  constructor(terms: readonly SortedTerm[]) {
    const names = variablesOf(terms, "Plan", "Cols", "Agg");
    if (names.length > MOST_SETS) throw new Unprovable("it has too many plans and keys to prove");
    const all = Array.from({ length: 2 ** names.length }, (_, region) => region);
    this.#live = (1n << BigInt(all.length)) - 1n;
    for (const [i, name] of names.entries()) {
      this.#sets.set(
        name,
        all.reduce((set, region) => region >> i & 1 ? set | 1n << BigInt(region) : set, 0n),
      );
    }
  }

  /** Every region that may have a column. */
  get all(): number[] {
    return this.list(this.#live);
  }

  /** The regions of a set that may have a column, ascending. */
  list(set: RegionSet): number[] {
    return [...(set & this.#live).toString(2)].reverse().flatMap((bit, region) =>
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

  /** Whether two plans or sets of keys are sure to have the same columns. */
  areSame(a: SortedTerm, b: SortedTerm): boolean {
    return this.meets(need(this.of(a), this.of(b))) && this.meets(need(this.of(b), this.of(a)));
  }

  readBy({ name }: SortedTerm): RegionSet {
    return this.#reads.get(name) ?? this.#live;
  }

  /** The variables whose columns an expression reads. A subquery reads its own plan's, and a fact none. */
  readers(term: SortedTerm): SortedTerm[] {
    if (term.args.length === 0) return term.isVariable ? [term] : [];
    if (term.name === "in") return this.readers(term.args[0]);
    return isRowwise(term) ? term.args.flatMap((arg) => this.readers(arg)) : [];
  }

  /** What a term needs for a value. `(filter ?p ?r)` needs that `?p` reads only columns of `?r`. */
  needs(term: SortedTerm): Need[] {
    return subterms(term).flatMap(({ name, args }): Need[] => {
      const [a, b, c, d] = args;
      switch (args.length > 0 && name) {
        case "filter":
        case "sort":
        case "project":
        case "not-null":
        case "unique":
          return [need(a, this.of(b))];
        case "limit":
        case "offset":
          return [need(a, 0n)];
        case "join":
          return [need(this.of(c), ~this.of(d)), need(b, this.of(c) | this.of(d))];
        case "union-all":
        case "except-all":
        case "intersect-all":
          return [need(this.of(a), this.of(b)), need(this.of(b), this.of(a))];
        case "group":
          return [need(a, this.of(c)), need(b, this.of(c)), need(this.of(b), ~this.of(c))];
        case "in":
          return [need(b, this.of(c))];
        case "references":
          return [need(a, this.of(b)), need(c, this.of(d))];
        default:
          return [];
      }
    });
  }

  /** What a fact `(within e x)` or `(apart e x)` says. */
  statedBy({ name, args: [e, x] }: SortedTerm): Need {
    return need(e, name === "within" ? this.of(x) : ~this.of(x));
  }

  /** Narrows what variables may read, or rules out the regions that the need leaves with no column. */
  assume({ what, within }: Need): void {
    if (typeof what === "bigint") this.#live &= ~what | within;
    else if (what.sort === "Cols") this.#live &= ~this.of(what) | within;
    else {
      for (const variable of this.readers(what)) {
        this.#reads.set(variable.name, this.readBy(variable) & within);
      }
    }
  }

  /** Whether a need follows from what has been assumed. */
  meets({ what, within }: Need): boolean {
    return (this.#mayBeRead(what) & this.#live & ~within) === 0n;
  }

  #mayBeRead(what: Need["what"]): RegionSet {
    if (typeof what === "bigint") return what;
    if (what.sort === "Cols") return this.of(what);
    return this.readers(what).reduce((set, variable) => set | this.readBy(variable), 0n);
  }
}
