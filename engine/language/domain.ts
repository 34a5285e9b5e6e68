/** A language and its meaning, as the rest of the engine sees it. */

import { InputError, messageOf, plural } from "../support/errors.ts";
import type { PlainRule } from "../terms/plain_rule.ts";
import { atomsOf, isVariable, showTerm, type Term } from "../terms/term.ts";
import { checkSpec } from "./mistakes.ts";
import type { DomainSpec, Operator, Random } from "./spec.ts";

export interface NamedOperator extends Operator<unknown> {
  name: string;
  /** The operator's place in `Domain.operators`. */
  index: number;
}

/** Computes a term's value from its variables' values. */
export type Evaluator = (inputs: readonly unknown[]) => unknown;

/**
 * Checks a description and makes a domain of it. `origin` is what `loadDomain` finds it by, such as
 * the `import.meta.url` of a file that exports it; other threads can then work with it too.
 */
export function defineDomain<V>(spec: DomainSpec<V>, origin?: string): Domain {
  checkSpec(spec);
  return new Domain(spec, origin);
}

export class Domain {
  readonly name: string;
  readonly operators: readonly NamedOperator[];
  readonly corners: readonly unknown[];
  readonly #byName: Map<string, NamedOperator[]>;

  constructor(readonly spec: DomainSpec<unknown>, readonly origin?: string) {
    this.name = spec.name;
    this.operators = Object.entries(spec.operators)
      .flatMap(([name, arities]) => [arities].flat().map((operator) => ({ ...operator, name })))
      .map((operator, index) => ({ ...operator, index }));
    this.corners = spec.corners ?? spec.values ?? [];
    this.#byName = Map.groupBy(this.operators, ({ name }) => name);
  }

  operator(name: Term, arity: number): NamedOperator | undefined {
    return this.#byName.get(name as string)?.find((operator) => operator.arity === arity);
  }

  /** The operator at the root of a term, or an error that says what is wrong with it. */
  rootOperator(term: readonly Term[]): NamedOperator {
    const [name, arity] = [term[0] as string, term.length - 1];
    const operator = arity > 0 &&
      (this.operator(name, arity) ?? this.operator(this.unalias(name, arity), arity));
    if (operator) return operator;
    throw new InputError(`${showTerm(term)}: ${this.misuse(name, arity)}`);
  }

  /** Why `name` cannot take `count` arguments. */
  misuse(name: Term, count: number): string {
    const arities = this.#byName.get(name as string)?.map(({ arity }) => arity);
    if (!arities) {
      const known = [...this.#byName.keys()].map(showTerm).join(" ");
      return `unknown operator ${showTerm(name)} in ${this.name}, which has ${known}`;
    }
    if (count === 0) return `"${name}" is an operator, where a term belongs`;
    const counts = [...arities.slice(0, -1), plural(arities.at(-1)!, "argument")].join(" or ");
    return `"${name}" takes ${counts} in ${this.name}, but has ${count}`;
  }

  hasOperator(name: string): boolean {
    return this.#byName.has(name);
  }

  /** The domain's own name for an operator that input may spell otherwise. */
  unalias(name: string, arity: number): string {
    return this.spec.aliases?.find((a) => a.from === name && a.arity === arity)?.to ?? name;
  }

  literal(atom: string): unknown {
    if (isVariable(atom) || this.#byName.has(atom)) return undefined;
    try {
      return this.spec.literal?.(atom);
    } catch (error) {
      throw this.#fault(`literal(${JSON.stringify(atom)})`, error);
    }
  }

  /** Whether an atom is a literal or a named constant; any other stands for a variable. */
  isConstant(atom: string): boolean {
    return this.operator(atom, 0) !== undefined || this.literal(atom) !== undefined;
  }

  show(value: unknown): string {
    return this.spec.show?.(value) ?? String(value);
  }

  /** The one way in which e-graphs write an atom: `1/2` for `2/4`. */
  spelling(atom: string): string {
    const value = this.literal(atom);
    return value === undefined ? atom : this.show(value);
  }

  /** A key that equal values share. */
  fingerprint(value: unknown): unknown {
    if (this.spec.fingerprint) return this.spec.fingerprint(value);
    return typeof value === "object" ? this.show(value) : value;
  }

  /** Whether two results, either of which may be undefined, show that two terms differ. */
  differ(a: unknown, b: unknown): boolean {
    if (a === undefined || b === undefined) {
      return a !== b && this.spec.agreement !== "where-defined";
    }
    return this.spec.differ?.(a, b) ?? this.fingerprint(a) !== this.fingerprint(b);
  }

  /** Whether there are inputs to evaluate terms at. */
  get evaluates(): boolean {
    return this.corners.length > 0;
  }

  /** Whether every operator in a term has an evaluator. */
  canEvaluate(term: Term): boolean {
    const known = (atom: string) =>
      this.#byName.get(atom)?.every(({ evaluate }) => evaluate) ?? true;
    return this.evaluates && atomsOf(term).every(known);
  }

  random(random: Random): unknown {
    if (this.spec.random) return this.spec.random(random);
    const values = this.spec.values ?? this.corners;
    return values[Math.floor(random() * values.length)];
  }

  apply(operator: NamedOperator, args: unknown[]): unknown {
    if (!operator.lazy && args.includes(undefined)) return undefined;
    try {
      return operator.evaluate?.(...args);
    } catch (error) {
      const shown = args.map((arg) => arg === undefined ? "undefined" : this.show(arg));
      throw this.#fault(`(${[operator.name, ...shown].join(" ")})`, error);
    }
  }

  #fault(call: string, error: unknown): InputError {
    const frame = error instanceof Error && error.stack?.match(/file:\/\/(\S+:\d+:\d+)/)?.[1];
    const where = frame ? `${frame}: ` : "";
    return new InputError(`${where}domain ${this.name} failed on ${call}: ${messageOf(error)}`);
  }

  /** The value of a literal or named constant. */
  constant(atom: string): unknown {
    const named = this.operator(atom, 0);
    return named ? this.apply(named, []) : this.literal(atom);
  }

  /** `variables` names the atoms that the evaluator's inputs stand for. */
  compile(term: Term, variables: readonly string[]): Evaluator {
    if (typeof term === "string") {
      const index = variables.indexOf(term);
      if (index >= 0) return (inputs) => inputs[index];
      const value = this.constant(term);
      return () => value;
    }
    const operator = this.rootOperator(term);
    const args = term.slice(1).map((arg) => this.compile(arg, variables));
    return (inputs) => this.apply(operator, args.map((arg) => arg(inputs)));
  }
}

/** Rules with the domain that they are written in. */
export interface DomainRules<R extends PlainRule = PlainRule> extends Iterable<R> {
  readonly domain: Domain;
  readonly size: number;
}
