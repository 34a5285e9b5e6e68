/**
 * Walks an SMT term about bit-vectors, integers and truth values. It knows literals, `let` and `define-fun`,
 * and a subclass says what a value is: JavaScript, a polynomial, or a decision diagram for each bit.
 */

import { Polynomial } from "../support/polynomial.ts";
import type { SmtTerm } from "./smt_term.ts";

/** The term has something that a reader cannot say, such as a float. */
export class Unsupported extends Error {}

/** The result of `work`, or undefined if it meets such a thing, or makes too large a polynomial. */
export function ifSupported<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Unsupported || error instanceof Polynomial.TooLarge)) throw error;
  }
}

export type Scope<V> = ReadonlyMap<SmtTerm, V>;

/** The width of the sort `(_ BitVec n)`. */
export function widthOf(sort: SmtTerm): number | undefined {
  return sort[1] === "BitVec" ? Number(sort[2]) : undefined;
}

/** The signedness and the relation of an order such as `bvult`. */
export function orderOf(name: string): { isSigned: boolean; relation: string } | undefined {
  const [, sign, order] = /^bv([us])(lt|le|gt|ge)$/.exec(name) ?? [];
  const relation = { lt: "<", le: "<=", gt: ">", ge: ">=" }[order];
  return relation ? { isSigned: sign === "s", relation } : undefined;
}

export abstract class VectorReader<V> {
  /** `prelude` may have the `define-fun`s that terms call. */
  constructor(private prelude: readonly SmtTerm[] = []) {}

  protected abstract truth(value: boolean): V;

  protected abstract vector(value: bigint, width: number): V;

  /** A literal of the sort `Int`. */
  protected numeral(_value: bigint): V {
    throw new Unsupported();
  }

  /** `indices` are the 7 and the 0 of `(_ extract 7 0)`. There is at least one argument. */
  protected abstract applied(name: string, args: V[], indices: number[]): V;

  /** What `use` makes of values that it may mention many times. */
  protected shared(values: V[], use: (values: V[]) => V): V {
    return use(values);
  }

  read(term: SmtTerm, scope: Scope<V>): V {
    if (scope.has(term)) return scope.get(term)!;
    if (term === "true" || term === "false") return this.truth(term === "true");
    if (typeof term === "string" && /^\d+$/.test(term)) return this.numeral(BigInt(term));
    const [head, ...rest] = typeof term === "string" ? [term] : term;
    if (typeof term === "string" && /^#[xb]/.test(term)) {
      const bitsPerDigit = term[1] === "x" ? 4 : 1;
      return this.vector(BigInt(`0${term.slice(1)}`), (term.length - 2) * bitsPerDigit);
    }
    if (head === "_" && /^bv\d+$/.test(String(rest[0]))) {
      const width = Number(rest[1]);
      return this.vector(BigInt.asUintN(width, BigInt(String(rest[0]).slice(2))), width);
    }
    if (head === "let") {
      const pairs = rest[0] as readonly SmtTerm[];
      return this.#within(rest[1], scope, pairs, pairs.map(([, value]) => this.read(value, scope)));
    }
    const args = rest.map((arg) => this.read(arg, scope));
    const declared = this.prelude.filter(([, name]) => name === head);
    if (declared.length === 1 && declared[0][0] === "define-fun") {
      const [, , parameters, , body] = declared[0];
      return this.#within(body, new Map(), parameters as readonly SmtTerm[], args);
    }
    if (declared.length > 0 || args.length === 0) throw new Unsupported();
    if (typeof head === "string") return this.applied(head, args, []);
    if (head[0] !== "_") throw new Unsupported();
    return this.applied(String(head[1]), args, head.slice(2).map(Number));
  }

  /** The `body`, where the name that starts each of the `pairs` stands for one of the values. */
  #within(body: SmtTerm, outer: Scope<V>, pairs: readonly SmtTerm[], values: V[]): V {
    return this.shared(values, (shared) => {
      const inner = pairs.map(([name], i) => [name, shared[i]] as const);
      return this.read(body, new Map([...outer, ...inner]));
    });
  }

  /** The value of each assertion of a query. `declare` gives a variable's value, from its name and its sort. */
  protected readAssertions(
    query: readonly SmtTerm[],
    declare: (name: string, sort: SmtTerm) => V,
  ): V[] {
    const scope = new Map<SmtTerm, V>();
    return query.flatMap(([command, name, sort]) => {
      if (command === "assert") return [this.read(name, scope)];
      if (command !== "declare-const") throw new Unsupported();
      scope.set(name, declare(String(name), sort));
      return [];
    });
  }

  /** The same for a query about bit-vectors and truth values alone. A truth value has no width. */
  readQuery(query: readonly SmtTerm[], declare: (name: string, width?: number) => V): V[] {
    return this.readAssertions(query, (name, sort) => {
      if (sort !== "Bool" && !widthOf(sort)) throw new Unsupported();
      return declare(name, widthOf(sort));
    });
  }
}
