/** Terms with literals in them, for `explore` to learn from: each shape, with literals that are drawn at random. */

import { isTest } from "../enumeration/stock.ts";
import type { WeightedAlphabet } from "../enumeration/weights.ts";
import { goesDown, KnuthBendixOrder } from "../../rewrite/greedy/order.ts";
import { hasValue } from "../../language/comparison.ts";
import { Costs } from "../../language/costs.ts";
import type { Domain } from "../../language/domain.ts";
import { freeAtomsOf } from "../../language/instances.ts";
import { commonestFirst } from "../../language/properties.ts";
import { pick, sampleInputs, seeded } from "../../language/sample_inputs.ts";
import type { Sort } from "../../language/sort.ts";
import type { Random } from "../../language/spec.ts";
import { lowest } from "../../support/collections.ts";
import {
  argumentsOf,
  mapAtoms,
  measure,
  operandsWithin,
  type Term,
  variablesOf,
} from "../../language/terms/term.ts";
import { CheaperSearch } from "./cheaper.ts";
import { isOpen, literalShapes, SMALL } from "./literal_shapes.ts";

/** A sort with so few values has rules for each of them already. */
const FEW_VALUES = 4;
/** How many terms of each shape there are. A rule with a condition shows only at some literals. */
const TURNS = 3;
/** How many operators may be applied in search of an earlier step that does the work of one. */
const ALLOWANCE = 5000;

/** Of the `most` lightest shapes. */
export function literalTerms(domain: Domain, alphabet: WeightedAlphabet, most: number): Term[] {
  const random = seeded(25);
  const supplies = domain.sorts.map((sort) => literalsOf(domain, sort, alphabet.constants, random));
  const history = domain.sorts.map((): string[] => []);
  // Where few random values have a literal, as among the reals, the supply ends and earlier ones come again.
  const next = (sort: Sort) => {
    const { value } = supplies[sort.index].next();
    if (value !== undefined) history[sort.index].push(value);
    return value ?? pick(history[sort.index], random);
  };
  const wide = domain.sorts.filter((sort) =>
    (sort.spec.values?.length ?? Infinity) > FEW_VALUES && next(sort) !== undefined
  );
  const filled = (shape: Term, turn: number) => {
    const drawn = new Map<Sort, string>();
    const isLast = turn === TURNS - 1;
    // Programs compare with the first of the usual constants, zero, more than with anything else.
    if (isLast && isTest(domain, domain.rootOperator(shape as Term[]))) {
      const zero = (open: Term) =>
        alphabet.constants.find((atom) => domain.sortOf(atom) === domain.sortOf(open));
      shape = (shape as Term[]).map((part) => isOpen(part) ? zero(part) ?? part : part);
    }
    return mapAtoms(shape, (atom) => {
      if (!isOpen(atom)) return atom;
      // A large literal has no accidental relation to another, so the first turn finds what always holds.
      const draw = (sort: Sort) => {
        const some = Array.from({ length: 3 }, () => next(sort));
        return turn === 0 && !atom.startsWith(SMALL)
          ? lowest(some, ({ length }) => -length)!
          : lowest(some, ({ length }) => length)!;
      };
      // Two steps often have a rule only if their literals are equal, which few draws give.
      const alike = isLast && (measure("lists", shape) === 2 || variablesOf(shape).length === 2);
      return alike
        ? drawn.getOrInsertComputed(domain.sortOf(atom), draw)
        : draw(domain.sortOf(atom));
    });
  };
  const order = new KnuthBendixOrder(domain);
  const hasLowerForm = (step: Term) =>
    new CheaperSearch(
      domain,
      step,
      Costs.ATOMS,
      ALLOWANCE,
      (other) => goesDown(order, [step, other]),
      true,
    ).find() !== undefined;
  const isBasic = (step: Term) =>
    Array.from({ length: TURNS }, (_, turn) => filled(step, turn)).some((term) =>
      !hasLowerForm(term)
    );

  const folded = commonestFirst(domain, alphabet.operators)
    .filter(({ name }) => domain.spec.fold?.includes(name));
  return literalShapes(domain, folded, (sort) => wide.includes(sort), isBasic).slice(0, most)
    .flatMap((shape) => Array.from({ length: TURNS }, (_, turn) => filled(shape, turn)))
    .filter((term) =>
      !argumentsOf(term).flatMap(operandsWithin).some((part) => isIdle(domain, part))
    );
}

/** Never one of the usual constants, which the laws cover. */
function* literalsOf(
  domain: Domain,
  sort: Sort,
  usual: readonly string[],
  random: Random,
): Generator<string, undefined> {
  for (let misses = 0; misses < 200; misses++) {
    const atom = domain.literalOf(sort.random(random), sort);
    if (atom === undefined || usual.includes(atom)) continue;
    misses = 0;
    yield atom;
  }
}

/** Whether a term's root does nothing, as in `(shl x 32)`. A rule around it would be a rule about that. */
function isIdle(domain: Domain, term: Term): boolean {
  if (typeof term === "string" || domain.sortOf(term) === domain.truthSort) return false;
  const variables = freeAtomsOf(domain, term);
  const inputs = sampleInputs(variables.map((variable) => domain.sortOf(variable)), 8, 16);
  const [own, ...args] = [term, ...argumentsOf(term)].map((part) =>
    inputs.map(domain.evaluator(part, variables)).map((value) =>
      hasValue(value) ? domain.sortOf(part).key(value) : value
    )
  );
  return args.some((values) => values.every((value, i) => value === own[i])) ||
    new Set(own).size <= 2;
}
