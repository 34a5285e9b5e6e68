/** A directed rewrite rule, as data. The public `Rule` adds what needs a domain. */

import { InputError } from "../support/errors.ts";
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

export class PlainRule {
  /** The pattern variables, in order of first use. */
  readonly variables: readonly string[];
  #key?: string;
  #reverse?: this | null;

  /** Throws if the right side has a variable that the left lacks. */
  constructor(readonly lhs: Term, readonly rhs: Term) {
    this.variables = variablesOf(lhs);
    const unbound = variablesOf(rhs).find((variable) => !this.variables.includes(variable));
    if (unbound) throw new InputError(`${unbound} is on the right of ${this}, but not on its left`);
  }

  /** The rule `lhs ==> rhs` with the terms' variables renamed to `?a`, `?b`, …, if there is one. */
  static generalize<R>(
    this: new (lhs: Term, rhs: Term) => R,
    lhs: Term,
    rhs: Term,
    isFree: (atom: string) => boolean = isVariable,
  ): R | undefined {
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
    return names.size === bound ? new this(left, right) : undefined;
  }

  /** Equal for rules that differ only in their variables' names. */
  get key(): string {
    const rename = (atom: string) =>
      isVariable(atom) ? `?${variableName(this.variables.indexOf(atom))}` : atom;
    return this.#key ??= [this.lhs, this.rhs].map((side) => showTerm(mapAtoms(side, rename)))
      .join(" ==> ");
  }

  /** The rule from right to left, unless that would leave a variable unbound. */
  get reverse(): this | undefined {
    if (this.#reverse === undefined) {
      const bound = variablesOf(this.rhs).length === this.variables.length;
      this.#reverse = bound
        ? new (this.constructor as typeof PlainRule)(this.rhs, this.lhs) as this
        : null;
    }
    return this.#reverse ?? undefined;
  }

  /** Equal for a rule and its reverse. */
  get equation(): string {
    const reverse = this.reverse?.key ?? this.key;
    return reverse < this.key ? reverse : this.key;
  }

  /** The same rule, as an instance of a class that extends this one. */
  as<R extends PlainRule>(kind: new (lhs: Term, rhs: Term) => R): R {
    const rule = new kind(this.lhs, this.rhs);
    rule.#key = this.#key;
    return rule;
  }

  /** Every atom of both sides, operators included. */
  get atoms(): string[] {
    return atomsOf([this.lhs, this.rhs]);
  }

  /** Whether substituting for the variables of `other` gives this rule. */
  isInstanceOf(other: PlainRule): boolean {
    return matches([other.lhs, other.rhs], [this.lhs, this.rhs]);
  }

  toString(): string {
    return `${showTerm(this.lhs)} ==> ${showTerm(this.rhs)}`;
  }
}
