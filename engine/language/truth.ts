/** Conditions: how they are joined, and what they are equal to when they hold. */

import { InputError } from "../support/errors.ts";
import type { Term } from "./terms/term.ts";
import type { Domain, NamedOperator } from "./domain.ts";
import { product } from "./signature.ts";
import { UNSURE } from "./spec.ts";

const conjunctions = new WeakMap<Domain, string | undefined>();

/** The operator that is true exactly if both its arguments are. */
export function conjunctionOf(domain: Domain): string | undefined {
  if (conjunctions.has(domain)) return conjunctions.get(domain);
  const truth = domain.truthSort;
  const values = truth?.spec.values ?? [];
  const joins = (operator: NamedOperator) =>
    operator.arity === 2 && [...operator.takes, operator.gives].every((sort) => sort === truth) &&
    product([values, values]).every((pair) =>
      pair.every((value) => truth!.truthOf(value) !== UNSURE) &&
      truth!.truthOf(domain.apply(operator, pair)) === pair.every((value) => truth!.isTrue(value))
    );
  const found = values.length > 0 && values.length <= 16 ? domain.operators.find(joins) : undefined;
  conjunctions.set(domain, (domain.operator(domain.spec.conjunction ?? "", 2) ?? found)?.name);
  return conjunctions.get(domain);
}

/** The parts of a condition that must all hold. */
export function conjunctsOf(domain: Domain, condition: Term | undefined): Term[] {
  if (condition === undefined) return [];
  if (
    typeof condition === "string" || condition.length !== 3 ||
    condition[0] !== conjunctionOf(domain)
  ) return [condition];
  const parts = condition.slice(1).flatMap((part) => conjunctsOf(domain, part));
  return parts.every((part) => isPredicate(domain, part)) || !isBitwise(domain)
    ? parts
    : [condition];
}

function isPredicate(domain: Domain, term: Term): boolean {
  return typeof term !== "string" && domain.spec.predicates?.includes(term[0] as string) === true;
}

/** Whether the conjunction can be false of two true values, as a bitwise one is of 1 and 2. */
function isBitwise(domain: Domain): boolean {
  const truth = domain.truthSort!;
  const and = domain.overloads(conjunctionOf(domain)!, 2).find(({ gives }) => gives === truth)!;
  const values = truth.corners.filter((value) => truth.isTrue(value));
  return and.evaluate !== undefined &&
    product([values, values]).some((pair) => !truth.isTrue(domain.apply(and, pair)));
}

/** One condition that holds where all of these do. */
export function conjoin(domain: Domain, conditions: readonly Term[]): Term | undefined {
  if (conditions.length < 2) return conditions[0];
  const and = conjunctionOf(domain);
  if (and === undefined) {
    throw new InputError(`${domain.name} has no operator that joins two conditions`);
  }
  const exact = isBitwise(domain)
    ? conditions.map((part) => asPredicate(domain, part))
    : conditions;
  return exact.reduce((all, next) => [and, all, next]);
}

/** A condition with only one true value, by negating twice if need be. */
function asPredicate(domain: Domain, condition: Term): Term {
  if (conjunctsOf(domain, condition).every((part) => isPredicate(domain, part))) return condition;
  const truth = domain.truthSort!;
  const not = domain.operators.find((operator) =>
    operator.arity === 1 && operator.takes[0] === truth && isPredicate(domain, [operator.name]) &&
    truth.corners.every((value) =>
      truth.isTrue(domain.apply(operator, [value])) !== truth.isTrue(value)
    )
  );
  if (!not) throw new InputError(`${domain.name} can join only conditions that are predicates`);
  return [not.name, [not.name, condition]];
}

/** The explicit constant that a condition is equal to wherever it holds, if there is one such. */
export function trueConstant(domain: Domain, condition: Term): string | undefined {
  const truth = domain.truthSort!;
  const [only, ...others] = truth.spec.values?.filter((value) => truth.truthOf(value)) ?? [];
  if (only === undefined || others.length > 0) {
    if (
      typeof condition === "string" || !domain.spec.predicates?.includes(condition[0] as string)
    ) return undefined;
    if (domain.isConstant("1")) return "1";
    const predicate = domain.rootOverloads(condition)[0];
    const results = product(predicate.takes.map(({ corners }) => corners)).map((args) =>
      domain.apply(predicate, args)
    );
    return domain.literalOf(results.find((result) => truth.isTrue(result)), truth);
  }
  const named = domain.operators.find((op) =>
    op.arity === 0 && op.gives === truth && truth.isTrue(domain.apply(op, []))
  );
  return domain.literalOf(only, truth) ?? (named && domain.atom(named.name, truth));
}
