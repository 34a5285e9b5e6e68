/** The terms of one operator, and of one within another, each in the ways that optimizers look for. */

import {
  type Expr,
  isLeaf,
  type Leaf,
  positionsOf,
  replacedAt,
  subtermAt,
} from "../../../language/expr.ts";
import { Sampler } from "../../../language/sampler.ts";
import type { Sort } from "../../../language/sort.ts";
import { holes, plug, plugOnce } from "../../../search/enumeration/templates.ts";
import { sortedBy } from "../../../support/collections.ts";
import type { Vocabulary } from "./vocabulary.ts";

/**
 * The ways to fill a template such as `(shl (shl _ _) _)`, with a letter for each hole and the inner
 * operator's first. x, y, z and w are variables, c and d are ordinary literals, and 0 and 1 are the sort's
 * first corners. So "xcd" gives `(shl (shl x 3) 5)`. The last letter stands for any further holes.
 */
const FILLERS = "xyzw xcd xyxy xyyx xc0 xxc cxd xcc xyc xy0 xcy cxy xcx 0xy 1xy x1y".split(" ");
const VARIABLES = "xyzw";

/** Each operator on variables, on one variable twice, on literals, and with every literal in each place. */
export function singleOperators(vocabulary: Vocabulary): Expr[] {
  const sampler = new Sampler(1);
  const lists = plug(vocabulary.operators, holes(vocabulary.domain)).map((template) => {
    const [plain, ...others] = [VARIABLES, "x", "cd"]
      .map((letters) => filled(vocabulary, sampler, template, letters));
    return [plain, ...others, ...withEach(plain, (sort) => vocabulary.literalsOf(sort))];
  });
  // Every operator comes once before any comes again, so that a small budget reaches them all.
  return [...lists.map(([plain]) => plain), ...lists.flatMap((list) => list.slice(1))];
}

/** Each operator with each round literal in each place, such as `(urem x 10)`. */
export function withRoundLiterals(vocabulary: Vocabulary): Expr[] {
  return plug(vocabulary.operators, holes(vocabulary.domain)).flatMap((template) => {
    const plain = filled(vocabulary, new Sampler(1), template, VARIABLES);
    return withEach(plain, (sort) => vocabulary.roundOf(sort));
  });
}

function withEach(term: Expr, literalsOf: (sort: Sort) => readonly Leaf[]): Expr[] {
  return term.args.flatMap(({ sort }, place) =>
    literalsOf(sort).map((literal) => replacedAt(term, [place], literal))
  );
}

/** Each operator of three or more operands with corners in two places, such as `(if true x null)`. */
export function withTwoCorners(vocabulary: Vocabulary): Expr[] {
  const long = vocabulary.operators.filter(({ arity }) => arity > 2);
  const withCorner = (term: Expr, place: number) =>
    vocabulary.cornersOf(term.args[place].sort).map((corner) => replacedAt(term, [place], corner));
  return plug(long, holes(vocabulary.domain)).flatMap((template) => {
    const plain = filled(vocabulary, new Sampler(1), template, VARIABLES);
    const places = [...plain.args.keys()];
    return places.flatMap((first) =>
      places.slice(first + 1).flatMap((second) =>
        withCorner(plain, first).flatMap((term) => withCorner(term, second))
      )
    );
  });
}

/** Every pair of operators, filled in one way and then in the next. */
export function* nestedOperators(vocabulary: Vocabulary): Generator<Expr> {
  const sampler = new Sampler(1);
  const { domain, operators } = vocabulary;
  const templates = plugOnce(operators, plug(operators, holes(domain)), holes(domain));
  for (const letters of FILLERS) {
    for (const template of sampler.shuffled(templates)) {
      yield filled(vocabulary, sampler, template, letters);
    }
  }
  yield* onSameOperands(vocabulary, sampler);
}

/** Each operator on two applications to the same variables: `(add (umin x y) (umax x y))`, `(or (slt x y) (eq y x))`. */
function* onSameOperands(vocabulary: Vocabulary, sampler: Sampler): Generator<Expr> {
  const binary = vocabulary.operators.filter(({ arity }) => arity === 2);
  const inOrder = (...order: number[]) =>
    plug(binary, (sort, place) => [vocabulary.variablesOf(sort)[order[place]]]);
  const first = inOrder(0, 1);
  for (const second of [first, inOrder(1, 0)]) {
    yield* sampler.shuffled(plug(binary, (_, place) => place === 0 ? first : second));
  }
}

function filled(vocabulary: Vocabulary, sampler: Sampler, template: Expr, letters: string): Expr {
  const holes = positionsOf(template).filter((path) => isLeaf(subtermAt(template, path)));
  const innerFirst = sortedBy(holes, ({ length }) => -length);
  // An inner operator of one operand leaves out the second letter.
  const skipped = holes.filter(({ length }) => length > 1).length === 1 ? 1 : 0;
  const literals = new Map<string, Leaf | undefined>();
  return innerFirst.reduce((term, path, i) => {
    const { sort } = subtermAt(term, path);
    const { operator } = subtermAt(term, path.slice(0, -1));
    const letter = letters[Math.min(i > 0 ? i + skipped : 0, letters.length - 1)];
    const isVariable = VARIABLES.includes(letter) &&
      vocabulary.operands.get(operator!)![path.at(-1)!] === "any term";
    const literal = isVariable ? undefined : literals.getOrInsertComputed(
      `${letter} ${sort.index}`,
      () => vocabulary.cornersOf(sort)[Number(letter)] ?? sampler.pick(vocabulary.ordinaryOf(sort)),
    );
    const variable = vocabulary.variablesOf(sort)[Math.max(0, VARIABLES.indexOf(letter))];
    return replacedAt(term, path, literal ?? variable);
  }, template);
}
