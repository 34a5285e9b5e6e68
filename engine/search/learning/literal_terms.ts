/** Terms with literals in them, for `explore` to learn from: each template, with literals that are drawn at random. */

import { hasValue } from "../../language/comparison.ts";
import { Costs } from "../../language/costs.ts";
import type { Domain } from "../../language/domain.ts";
import { evaluator } from "../../language/evaluate.ts";
import {
  applicationsOf,
  type Expr,
  isLeaf,
  isLiteralVariable,
  type Leaf,
  type Literal,
  mapArguments,
  mapLeaves,
  sortsOf,
  subtermsOf,
  variablesIn,
} from "../../language/expr.ts";
import { Instance } from "../../language/instances.ts";
import { commonestFirst, isTest } from "../../language/properties.ts";
import { sampleInputs, Sampler } from "../../language/sampler.ts";
import type { Sort } from "../../language/sort.ts";
import { goesDown, KnuthBendixOrder } from "../../rewrite/greedy/order.ts";
import { lowest } from "../../support/collections.ts";
import type { WeightedAlphabet } from "../enumeration/weights.ts";
import { CheaperSearch } from "./cheaper.ts";
import { literalHole, literalTemplates } from "./literal_templates.ts";
import { withRoundLiterals } from "./round_literals.ts";

/** A sort with so few values has rules for each of them already. */
const FEW_VALUES = 4;
/** How many terms of each template there are. A rule with a condition shows only at some literals. */
const TURNS = 3;
/** How many operators may be applied to find a lower form of a step, such as `(add x -3)` for `(sub x 3)`. */
const WORK = 5000;

/** Several terms for each of the `most` lightest templates. */
export function literalTerms(domain: Domain, alphabet: WeightedAlphabet, most: number): Expr[] {
  const sampler = new Sampler(25);
  const supplies = domain.sorts.map((sort) =>
    literalsOf(domain, sort, alphabet.constants, sampler)
  );
  const history = domain.sorts.map((): Literal[] => []);
  // Where few random values have a literal, as among the reals, the supply ends and earlier ones come again.
  const next = (sort: Sort) => {
    const { value } = supplies[sort.index].next();
    if (value !== undefined) history[sort.index].push(value);
    return value ?? sampler.pick(history[sort.index]);
  };
  const wide = domain.sorts.filter((sort) =>
    (sort.spec.values?.length ?? Infinity) > FEW_VALUES && next(sort) !== undefined
  );
  const filled = (template: Expr, turn: number) => {
    const drawn = new Map<Sort, Literal>();
    const isLast = turn === TURNS - 1;
    // Programs compare with the first of the usual constants, zero, more than with anything else.
    if (isLast && isTest(domain, template.operator!)) {
      template = mapArguments(
        template,
        (arg) =>
          isLiteralVariable(arg) && alphabet.constants.find(({ sort }) => sort === arg.sort) || arg,
      );
    }
    // `(lshr (shl x c) c)` has a rule only because its literals are equal, which few draws give.
    const alike = isLast &&
      (applicationsOf(template) === 2 ||
        variablesIn(template).filter((leaf) => !isLiteralVariable(leaf)).length === 2);
    return mapLeaves(template, (leaf) => {
      if (!isLiteralVariable(leaf)) return leaf;
      // A large literal has no accidental relation to another, so the first turn finds what always holds.
      const isAmount = leaf === literalHole(domain, leaf.sort, true);
      const isLarge = turn === 0 && !isAmount;
      const draw = (sort: Sort) =>
        lowest(
          Array.from({ length: isAmount ? 12 : 3 }, () => next(sort)),
          ({ label }) => isLarge ? -label.length : label.length,
        )!;
      return alike ? drawn.getOrInsertComputed(leaf.sort, draw) : draw(leaf.sort);
    });
  };
  const order = new KnuthBendixOrder(domain);
  const hasLowerForm = (step: Expr) => {
    const isWanted = (other: Expr) => goesDown(order, new Instance(step, other));
    return new CheaperSearch(domain, step, WORK, { costs: Costs.ATOMS, isWanted, ties: true })
      .find() !== undefined;
  };
  const isBasic = (step: Expr) =>
    Array.from({ length: TURNS }, (_, turn) => filled(step, turn)).some((term) =>
      !hasLowerForm(term)
    );

  const operators = commonestFirst(domain, alphabet.operators).filter(({ folds }) => folds);
  return literalTemplates(domain, { operators, sorts: wide, isBasic }).slice(0, most)
    .flatMap((template) => [
      ...Array.from({ length: TURNS }, (_, turn) => filled(template, turn)),
      ...withRoundLiterals(domain, { ...alphabet, operators }, template, sampler),
    ])
    .filter((term) => !term.args.flatMap(subtermsOf).some((part) => isIdle(domain, part)));
}

/** Random literals, but none of the usual constants, since the bank has found the rules for those. */
function* literalsOf(
  domain: Domain,
  sort: Sort,
  usual: readonly Leaf[],
  sampler: Sampler,
): Generator<Literal, undefined> {
  for (let misses = 0; misses < 200; misses++) {
    const literal = domain.literalOf(sampler.value(sort), sort);
    if (literal === undefined || usual.includes(literal)) continue;
    misses = 0;
    yield literal;
  }
}

/** Whether a term is a constant or equals an argument, as `(shl x 32)` does. A rule for a term around it would teach nothing more. */
function isIdle(domain: Domain, term: Expr): boolean {
  if (isLeaf(term) || term.sort === domain.truthSort) return false;
  const variables = variablesIn(term);
  const inputs = sampleInputs(sortsOf(variables), 8, 16);
  const [own, ...args] = [term, ...term.args].map((part) =>
    inputs.map(evaluator(part, variables)).map((value) =>
      hasValue(value) ? part.sort.key(value) : value
    )
  );
  return args.some((values) => values.every((value, i) => value === own[i])) ||
    new Set(own).size <= 1;
}
