/**
 * Cheaper terms that are new: one or two operators over the given term's own parts and likely
 * literals. Hundreds of thousands are tried, so each is evaluated one input at a time, from the
 * values of its arguments, and becomes a term only if it passes the target's first inputs.
 */

import { evaluator } from "../../language/evaluate.ts";
import { applied, type Expr, subtermsOf, variablesIn } from "../../language/expr.ts";
import { columnKey } from "../../language/fingerprints.ts";
import { apply, applyToTwo, type NamedOperator } from "../../language/operator.ts";
import { commutes, isQuotient } from "../../language/properties.ts";
import { product } from "../../language/signature.ts";
import type { Sort } from "../../language/sort.ts";
import { occasionalCheckpoint } from "../../support/checkpoint.ts";
import { sortedBy, sum } from "../../support/collections.ts";
import { distinctOperators } from "../enumeration/weights.ts";
import type { Likely } from "./likely_literals.ts";
import { FIRST_INPUTS, type Target } from "./target.ts";

/** An argument for a new term. */
export interface Part {
  sort: Sort;
  weight: number;
  /** One bit for each variable that it has. */
  variables: number;
  /** At each of the target's first inputs. */
  values: unknown[];
  term(): Expr;
}

/** What an operator's other arguments are taken from. */
interface Partners {
  ofBinary: Part[];
  /** Fewer, as these are taken in pairs. */
  ofTernary: Part[];
}

type Visitor = (operator: NamedOperator, args: Part[]) => void;

export class Combinations {
  readonly #operators: NamedOperator[];
  readonly #weights: number[];

  constructor(private target: Target) {
    // Nobody would save an atom by dividing, as in `(udiv (not x) -1)` for `(select (eq x 0) 1 0)`.
    const divides = subtermsOf(target.term).some(({ operator }) => isQuotient(operator));
    this.#operators = distinctOperators(target.domain).filter((operator) =>
      divides || !isQuotient(operator)
    );
    this.#weights = target.domain.operators.map(({ name }) => target.costs.weightOfOperator(name));
  }

  ofTerm(term: Expr): Part {
    const { target } = this;
    return {
      sort: term.sort,
      weight: target.costs.weight(term),
      variables: target.bitsOf(variablesIn(term)),
      values: target.inputs.slice(0, FIRST_INPUTS).map(evaluator(term, target.variables)),
      term: () => term,
    };
  }

  ofLiteral({ label, value, sort }: Likely): Part {
    const { domain, costs } = this.target;
    const term = () => domain.leaf(label);
    const weight = !domain.hasOperator(label) ? costs.weightOfLiteral(label) : costs.weight(term());
    return { sort, weight, variables: 0, values: Array(FIRST_INPUTS).fill(value), term };
  }

  /** Tries one operator on top of each of the `firsts`. */
  tryOn(firsts: Iterable<Part>, partners: Partners): void {
    const { target, target: { needed, budget } } = this;
    const operators = this.#operators.filter(({ gives }) => gives === target.term.sort);
    const test: Visitor = (operator, args) => {
      for (let row = 0; row < FIRST_INPUTS; row++) {
        if (target.rejects(row, this.#valueOf(operator, args, row))) return;
      }
      target.consider(termOfParts(operator, args));
    };
    const lightest = Math.min(...partners.ofBinary.map(({ weight }) => weight));
    const withVariables = partners.ofBinary.filter(({ variables }) => variables !== 0);
    for (const first of firsts) {
      if (budget.left < 0) return;
      occasionalCheckpoint();
      budget.spend();
      // Most partners are literals, which are of no use beside a part that is heavy or lacks a variable.
      const fitting = hasAll(first.variables, needed) ? partners.ofBinary : withVariables;
      const hasRoom = first.weight + lightest + target.costs.cheapestOperator < target.bound;
      const chosen = { ...partners, ofBinary: hasRoom ? fitting : [] };
      for (const operator of operators) this.#eachUse(operator, first, chosen, needed, test);
    }
  }

  /** One operator on each of the parts, the lightest first. Of those with the same fingerprint, one is given. */
  *applicationsTo(parts: Part[], partners: Partners): Generator<Part> {
    const { costs } = this.target;
    const seen = new Set(parts.map(fingerprintOf));
    for (const first of sortedBy(parts, ({ weight }) => weight)) {
      // No room is left for two operators around this part, nor around the heavier ones.
      if (first.weight + 2 * costs.cheapestOperator >= this.target.bound) return;
      const uses: [NamedOperator, Part[]][] = [];
      for (const operator of this.#operators) {
        this.#eachUse(operator, first, partners, 0, (...use) => {
          if (this.#leavesRoom(...use)) uses.push(use);
        });
      }
      for (const use of uses) {
        const part = this.#ofApplication(...use);
        const fingerprint = fingerprintOf(part);
        // Ten truth values are too few to tell terms apart by.
        if (seen.has(fingerprint) && part.sort !== this.target.domain.truthSort) continue;
        seen.add(fingerprint);
        yield part;
      }
    }
  }

  /** Whether a term around this one could still be cheap enough. It needs an operator, and maybe a variable. */
  #leavesRoom(operator: NamedOperator, args: Part[]): boolean {
    const { costs, needed, bound } = this.target;
    const variable = hasAll(variablesOfParts(args), needed) ? 0 : costs.variable;
    return this.#weightOf(operator, args) + variable + costs.cheapestOperator < bound;
  }

  #weightOf(operator: NamedOperator, args: Part[]): number {
    let weight = this.#weights[operator.index];
    for (const arg of args) weight += arg.weight;
    return weight;
  }

  #ofApplication(operator: NamedOperator, args: Part[]): Part {
    const values = new Array(FIRST_INPUTS);
    for (let row = 0; row < FIRST_INPUTS; row++) values[row] = this.#valueOf(operator, args, row);
    const [weight, variables] = [this.#weightOf(operator, args), variablesOfParts(args)];
    return {
      sort: operator.gives,
      weight,
      variables,
      values,
      term: () => termOfParts(operator, args),
    };
  }

  #valueOf(operator: NamedOperator, args: Part[], row: number): unknown {
    this.target.budget.spend();
    return args.length === 2
      ? applyToTwo(operator, args[0].values[row], args[1].values[row])
      : apply(operator, args.map(({ values }) => values[row]));
  }

  /** Visits each list of arguments that has `first` and the `needed` variables, and is cheap enough. */
  #eachUse(
    operator: NamedOperator,
    first: Part,
    partners: Partners,
    needed: number,
    visit: Visitor,
  ): void {
    const { domain, bound } = this.target;
    const { takes, arity } = operator;
    const room = bound - this.#weights[operator.index] - first.weight;
    const missing = needed & ~first.variables;
    if (room <= 0 || !takes.includes(first.sort)) return;
    if (arity === 1 && missing === 0) visit(operator, [first]);
    if (arity === 2) {
      const turns = takes[1] === first.sort && !commutes(domain, operator);
      for (const second of partners.ofBinary) {
        if (second.weight >= room || !hasAll(second.variables, missing)) continue;
        if (takes[0] === first.sort && takes[1] === second.sort) visit(operator, [first, second]);
        if (turns && takes[0] === second.sort) visit(operator, [second, first]);
      }
    }
    if (arity === 3) {
      const fitting = takes.map((sort) =>
        partners.ofTernary.filter((part) => part.sort === sort && part.weight < room)
      );
      for (const args of product(fitting.with(takes.indexOf(first.sort), [first]))) {
        const isLight = sum(args.map(({ weight }) => weight)) - first.weight < room;
        if (isLight && hasAll(variablesOfParts(args), needed)) visit(operator, args);
      }
    }
  }
}

function hasAll(variables: number, needed: number): boolean {
  return (needed & ~variables) === 0;
}

function variablesOfParts(parts: Part[]): number {
  return parts.reduce((all, { variables }) => all | variables, 0);
}

function termOfParts(operator: NamedOperator, args: Part[]): Expr {
  return applied(operator, args.map((arg) => arg.term()));
}

function fingerprintOf({ values, sort }: Part): number {
  return columnKey(values, sort);
}
