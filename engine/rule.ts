/** A directed rewrite rule. */

import { isSaturating } from "./derive.ts";
import type { Domain } from "./domain.ts";
import { InputError } from "./errors.ts";
import {
  atomsOf,
  isVariable,
  mapAtoms,
  matches,
  showTerm,
  type Term,
  variableName,
  variablesOf,
} from "./term.ts";
import { Validator, type Verdict } from "./validate.ts";

/** Starting a solver costs more than most queries, so rules share one. */
const validators = new WeakMap<Domain, Validator>();

export class Rule {
  /** The pattern variables, in order of first use. */
  readonly variables: readonly string[];
  #key?: string;
  #reverse?: Rule | null;

  /** Throws if the right side has a variable that the left lacks. */
  constructor(readonly lhs: Term, readonly rhs: Term) {
    this.variables = variablesOf(lhs);
    const unbound = variablesOf(rhs).find((variable) => !this.variables.includes(variable));
    if (unbound) throw new InputError(`${unbound} is on the right of ${this}, but not on its left`);
  }

  /** The rule `lhs ==> rhs` with the terms' variables renamed to `?a`, `?b`, …, if there is one. */
  static generalize(
    lhs: Term,
    rhs: Term,
    isFree: (atom: string) => boolean = isVariable,
  ): Rule | undefined {
    const names = new Map<string, string>();
    const rename = (term: Term): Term => {
      if (typeof term !== "string") return term.map((t, i) => i === 0 ? t : rename(t));
      if (!isFree(term)) return term;
      if (!names.has(term)) names.set(term, `?${variableName(names.size)}`);
      return names.get(term)!;
    };
    const left = rename(lhs);
    const bound = names.size;
    const right = rename(rhs);
    return names.size === bound ? new Rule(left, right) : undefined;
  }

  /** Equal for rules that differ only in their variables' names. */
  get key(): string {
    const rename = (atom: string) =>
      isVariable(atom) ? `?${variableName(this.variables.indexOf(atom))}` : atom;
    return this.#key ??= [this.lhs, this.rhs].map((side) => showTerm(mapAtoms(side, rename)))
      .join(" ==> ");
  }

  /** The rule from right to left, unless that would leave a variable unbound. */
  get reverse(): Rule | undefined {
    if (this.#reverse === undefined) {
      const bound = variablesOf(this.rhs).length === this.variables.length;
      this.#reverse = bound ? new Rule(this.rhs, this.lhs) : null;
    }
    return this.#reverse ?? undefined;
  }

  /** Equal for a rule and its reverse. */
  get equation(): string {
    const reverse = this.reverse?.key ?? this.key;
    return reverse < this.key ? reverse : this.key;
  }

  /** Every atom of both sides, operators included. */
  get atoms(): string[] {
    return atomsOf([this.lhs, this.rhs]);
  }

  /** Whether substituting for the variables of `other` gives this rule. */
  isInstanceOf(other: Rule): boolean {
    return matches([other.lhs, other.rhs], [this.lhs, this.rhs]);
  }

  validate(domain: Domain): Promise<Verdict> {
    if (!validators.has(domain)) validators.set(domain, new Validator(domain));
    return validators.get(domain)!.validate(this);
  }

  /** True only for a proved rule. `validate` tells an invalid rule from an unknown one. */
  async isValid(domain: Domain): Promise<boolean> {
    return (await this.validate(domain)).status === "valid";
  }

  /** Whether applying the rule never adds an e-class. */
  isSaturating(domain: Domain): boolean {
    return isSaturating(domain, this);
  }

  toString(): string {
    return `${showTerm(this.lhs)} ==> ${showTerm(this.rhs)}`;
  }
}

/** A rule, and whether its reverse goes with it. */
export interface Equation {
  rule: Rule;
  bidirectional: boolean;
}

/** Pairs each rule with its reverse, where the first of the two stands. */
export function pairUp(rules: Iterable<Rule>): Equation[] {
  const equations = new Map<string, Equation>();
  for (const rule of rules) {
    const first = equations.get(rule.equation);
    if (!first) equations.set(rule.equation, { rule, bidirectional: false });
    else if (first.rule.key !== rule.key) first.bidirectional = true;
  }
  return [...equations.values()];
}

export function directions({ rule, bidirectional }: Equation): Rule[] {
  return bidirectional ? [rule, rule.reverse!] : [rule];
}

export function showEquation({ rule, bidirectional }: Equation): string {
  return `${showTerm(rule.lhs)} ${bidirectional ? "<=>" : "==>"} ${showTerm(rule.rhs)}`;
}
