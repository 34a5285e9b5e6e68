/**
 * The terms that an audit tries. An outline is one operator, one within another, or one on two that are
 * alike. Each is filled in the ways that optimizers look for: `(shl (shl _ _) _)` becomes
 * `(shl (shl x y) z)`, `(shl (shl x 3) 5)`, `(shl (shl x y) y)` and so on. After those come random terms.
 */

import type { Domain } from "../../language/domain.ts";
import {
  applied,
  type Expr,
  isLeaf,
  isLiteral,
  type Leaf,
  positionsOf,
  replacedAt,
  subtermAt,
  type Variable,
} from "../../language/expr.ts";
import { freeNames } from "../../language/instances.ts";
import type { NamedOperator } from "../../language/operator.ts";
import { Sampler } from "../../language/sampler.ts";
import { product } from "../../language/signature.ts";
import type { Sort } from "../../language/sort.ts";
import { sortedBy } from "../../support/collections.ts";

/**
 * One letter for each leaf, the inner operator's first; the last letter stands for any further leaves.
 * x, y, z and w are variables, c and d are plain literals, and 0 is the sort's first constant.
 */
const FILLINGS = {
  nested: "xyzw xcd xyxy xyyx xc0 xxc cxd xcc xyc xy0".split(" "),
  twin: "xyzw xcxd xyxy xcxc xyxz xyzy".split(" "),
};

const NAMES = "x y z w".split(" ");
const PLAIN_LITERALS = 8;

export class Probes {
  readonly #sampler = new Sampler(1);
  /** For each sort: its corners, and short literals that are none. */
  readonly #edges: Leaf[][];
  readonly #plain: Leaf[][];
  readonly #variables: Variable[][];

  constructor(private domain: Domain, readonly operators: readonly NamedOperator[]) {
    const literals = (
      sort: Sort,
      values: readonly unknown[],
    ) => [...new Set(values.flatMap((value) => domain.literalOf(value, sort) ?? []))];
    this.#edges = domain.sorts.map((sort) => literals(sort, sort.corners.slice(0, 16)));
    this.#plain = domain.sorts.map((sort) => {
      const drawn = literals(sort, Array.from({ length: 200 }, () => this.#sampler.value(sort)))
        .filter((leaf) => !this.#edges[sort.index].includes(leaf));
      return drawn.length > 0
        ? sortedBy(drawn, ({ name }) => name.length).slice(0, PLAIN_LITERALS)
        : this.#edges[sort.index];
    });
    const names = [
      ...NAMES,
      ..."p q r s".split(" "),
      ...freeNames(domain, 4 * domain.sorts.length + 8),
    ].filter((name) => domain.isFree(name));
    const distinct = [...new Set(names)];
    this.#variables = domain.sorts.map((sort) =>
      distinct.splice(0, NAMES.length).map((name) => domain.variable(name, sort))
    );
  }

  /** The same with only some of the operators. */
  only(isWanted: (operator: NamedOperator) => boolean): Probes {
    return new Probes(this.domain, this.operators.filter(isWanted));
  }

  variablesOf(sort: Sort): readonly Variable[] {
    return this.#variables[sort.index];
  }

  literalsOf({ index }: Sort): Leaf[] {
    return [...new Set([...this.#edges[index], ...this.#plain[index]])];
  }

  /** Each operator on different variables. */
  plainest(): Expr[] {
    return this.#outlines().map((outline) => this.#filled(outline, "xyzw"));
  }

  /** Each operator on a repeated variable, and with each literal in each place. */
  single(): Expr[] {
    return this.plainest().flatMap((term) => [
      this.#filled(term, "x"),
      this.#filled(term, "cd"),
      ...term.args.flatMap((arg, i) =>
        this.literalsOf(arg.sort).map((literal) => replacedAt(term, [i], literal))
      ),
    ]);
  }

  /** One filling of all outlines, and then the next. */
  *systematic(): Generator<Expr> {
    const single = this.#outlines();
    const nested = single.flatMap((outer) =>
      outer.args.flatMap((arg, i) =>
        single.filter(({ sort }) => sort === arg.sort).map((inner) => replacedAt(outer, [i], inner))
      )
    );
    const twins = single.flatMap((outer) => {
      const [a, b] = outer.args.slice(-2);
      const inner = b && a.sort === b.sort ? single.filter(({ sort }) => sort === a.sort) : [];
      // Two tests are alike if they are of the same things.
      const isAlike = (one: Expr, other: Expr) =>
        one === other ||
        (one.sort !== one.args[0].sort && one.args.length === other.args.length &&
          one.args[0].sort === other.args[0].sort && outer.sort === one.sort);
      return product([inner, inner]).filter(([one, other]) => isAlike(one, other)).map((pair) =>
        applied(outer.operator!, [...outer.args.slice(0, -2), ...pair])
      ).toArray();
    });
    for (const [i, letters] of FILLINGS.nested.entries()) {
      for (const outline of this.#sampler.shuffled(nested)) yield this.#filled(outline, letters);
      for (const outline of i < FILLINGS.twin.length ? this.#sampler.shuffled(twins) : []) {
        yield this.#filled(outline, FILLINGS.twin[i]);
      }
    }
  }

  /** Without end. */
  *random(): Generator<Expr> {
    const sampler = this.#sampler;
    const grown = (sort: Sort, size: number): Expr => {
      const operator = sampler.pick(this.operators.filter(({ gives }) => gives === sort));
      const literal = sampler.pick(this.literalsOf(sort));
      if (size === 0 || !operator) {
        return literal && sampler.chance(0.35)
          ? literal
          : sampler.pick(this.variablesOf(sort).slice(0, 2));
      }
      const shares = Array.from(
        { length: size - 1 },
        () => sampler.pick([...operator.takes.keys()]),
      );
      return applied(
        operator,
        operator.takes.map((own, i) => grown(own, shares.filter((place) => place === i).length)),
      );
    };
    while (this.operators.length > 0) {
      yield grown(sampler.pick(this.operators).gives, sampler.pick([2, 3, 3, 4, 4, 5]));
    }
  }

  /** The term with its last literal at each corner, and the others at random. */
  atEdges(term: Expr): Expr[] {
    const paths = positionsOf(term).filter((path) => isLiteral(subtermAt(term, path)));
    const last = paths.pop();
    return (last ? this.#edges[subtermAt(term, last).sort.index] : []).map((edge) =>
      paths.reduce(
        (own, path) =>
          replacedAt(
            own,
            path,
            this.#sampler.pick(this.literalsOf(subtermAt(own, path).sort)) ?? subtermAt(own, path),
          ),
        replacedAt(term, last!, edge),
      )
    );
  }

  #outlines(): Expr[] {
    return this.operators.map((operator) =>
      applied(operator, operator.takes.map((sort) => this.variablesOf(sort)[0]))
    );
  }

  #filled(outline: Expr, letters: string): Expr {
    const paths = sortedBy(
      positionsOf(outline).filter((path) => isLeaf(subtermAt(outline, path))),
      ({ length }) => -length,
    );
    const literals = new Map<string, Leaf | undefined>();
    // An inner operator of one operand leaves out a letter.
    const isShort = paths.filter(({ length }) => length > 1).length === 1;
    return paths.reduce((term, path, i) => {
      const { sort } = subtermAt(term, path);
      const letter = letters[Math.min(i > 0 && isShort ? i + 1 : i, letters.length - 1)];
      const literal = NAMES.includes(letter)
        ? undefined
        : literals.getOrInsertComputed(`${letter} ${sort.index}`, () =>
          letter === "0"
            ? this.#edges[sort.index].find(({ name }) =>
              /\b0$/.test(name)
            ) ?? this.#edges[sort.index][0]
            : this.#sampler.pick(this.#plain[sort.index]));
      return replacedAt(
        term,
        path,
        literal ?? this.variablesOf(sort)[Math.max(0, NAMES.indexOf(letter))],
      );
    }, outline);
  }
}
