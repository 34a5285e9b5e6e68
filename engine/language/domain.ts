/**
 * A domain is a language with its meaning. In goes its author's description (`spec.ts`). Out come
 * the sorts of terms, their values at sample inputs, and SMT formulas about them.
 *
 * Most of the engine works on explicit terms, in which every leaf has one sort. In `int`, where
 * `==` takes either sort, `(== a a)` stands for the two explicit terms `(== a:Int a:Int)` and
 * `(== a:Bool a:Bool)`. A literal that fits several sorts is written in the same way. `typing.ts`
 * turns terms as people write them into explicit ones, and back, and `instances.ts` does so for
 * rules. `refuter.ts` evaluates both sides of a rule in search of a counterexample.
 */

import { InputError, plural } from "../support/errors.ts";
import type { PlainRule } from "./terms/plain_rule.ts";
import { atomsOf, isVariable, showTerm, type Term } from "./terms/term.ts";
import { checkSpec } from "./check_spec.ts";
import { compareResults, hasValue, refutes } from "./comparison.ts";
import { sortLists } from "./signature.ts";
import { Sort, usersFault } from "./sort.ts";
import {
  type Agreement,
  AGREEMENTS,
  type DomainSpec,
  type Operator,
  type SolverSpec,
  type SortedDomainSpec,
  UNSURE,
} from "./spec.ts";
import { typings } from "./typing.ts";

/** An operator at one list of sorts. */
export interface NamedOperator extends Operator<unknown> {
  name: string;
  /** The operator's place in `Domain.operators`. */
  index: number;
  takes: readonly Sort[];
  gives: Sort;
}

/** What an atom stands for. */
export interface Leaf {
  /** The atom without its sort. */
  name: string;
  /** The sorts that it may have; in an explicit term, one. */
  sorts: readonly Sort[];
  kind: "variable" | "literal" | "named";
}

/** Computes a term's value from its variables' values. */
export type Evaluator = (inputs: readonly unknown[]) => unknown;

const MOST_LEAVES_KEPT = 50_000;

/**
 * Checks a description and makes a domain of it. `origin` is what `loadDomain` finds it by, such as
 * the `import.meta.url` of a file that exports it; other threads can then work with it too.
 */
export function defineDomain(spec: SortedDomainSpec, origin?: string): Domain;
export function defineDomain<V>(spec: DomainSpec<V>, origin?: string): Domain;
export function defineDomain(
  spec: DomainSpec<unknown> | SortedDomainSpec,
  origin?: string,
): Domain {
  return new Domain(checkSpec(spec as DomainSpec<unknown>), origin);
}

export class Domain {
  readonly name: string;
  readonly sorts: readonly Sort[];
  readonly operators: readonly NamedOperator[];
  /** The sort of conditions. */
  readonly truthSort?: Sort;
  readonly #byName: Map<string, NamedOperator[][]>;
  readonly #leaves = new Map<string, Leaf>();

  constructor(readonly spec: DomainSpec<unknown>, readonly origin?: string) {
    this.name = spec.name;
    this.sorts = Object.entries(spec.sorts ?? { [spec.name]: spec })
      .map(([name, sort], index) => new Sort(name, index, sort));
    this.truthSort = this.sorts.find((sort) => sort.spec.truth) ??
      this.sorts.find((sort) => sort.hasTruth);
    this.operators = Object.entries(spec.operators).flatMap(([name, forms]) =>
      [forms].flat().flatMap((form) =>
        sortLists(form, this.sorts).map((list) => ({
          ...form,
          name,
          takes: list.slice(0, -1),
          gives: list.at(-1)!,
        }))
      )
    ).map((operator, index) => ({ ...operator, index }));
    this.#byName = new Map(Object.keys(spec.operators).map((name) => [name, []]));
    for (const operator of this.operators) {
      const byArity = this.#byName.get(operator.name)!;
      byArity[operator.arity] ??= [];
      byArity[operator.arity].push(operator);
    }
    // Values that cannot be compared are found now, and the usual constants name their values.
    for (const sort of this.sorts) for (const value of sort.corners.slice(0, 16)) sort.key(value);
    for (const text of spec.constants ?? []) {
      const { kind, name, sorts } = this.leaf(text);
      if (kind !== "literal") continue;
      for (const sort of sorts) sort.spelling(sort.literal(name), name);
    }
  }

  get agreement(): Agreement {
    return this.spec.agreement ?? "everywhere";
  }

  /** The same language, with another meaning of "valid". */
  withAgreement(agreement: Agreement): Domain {
    if (agreement === this.agreement) return this;
    const spec = { ...this.spec, agreement };
    // What was proved or trusted under a weaker agreement says nothing of a stronger one.
    if (AGREEMENTS.indexOf(agreement) < AGREEMENTS.indexOf(this.agreement)) {
      if (spec.prove && spec.prove.length < 3) {
        spec.prove = () => `the prover knows only "${this.agreement}"`;
      }
      spec.fastForwarding &&= { ...spec.fastForwarding, conditional: true };
    }
    return new Domain(spec, this.origin);
  }

  /** The operators of that name and arity, one for each list of sorts. */
  overloads(name: Term, arity: number): readonly NamedOperator[] {
    return this.#byName.get(name as string)?.[arity] ?? [];
  }

  /** The first of them. */
  operator(name: Term, arity: number): NamedOperator | undefined {
    return this.overloads(name, arity)[0];
  }

  /** The operators that a term's root may be, or an error that says what is wrong with it. */
  rootOverloads(term: readonly Term[]): readonly NamedOperator[] {
    const [name, arity] = [term[0] as string, term.length - 1];
    let found = this.overloads(name, arity);
    if (found.length === 0) found = this.overloads(this.unalias(name, arity), arity);
    if (arity > 0 && found.length > 0) return found;
    throw new InputError(`${showTerm(term)}: ${this.misuse(name, arity)}`);
  }

  /** The operator at the root of an explicit term. */
  rootOperator(term: readonly Term[]): NamedOperator {
    const found = this.rootOverloads(term);
    if (found.length === 1) return found[0];
    const sorts = term.slice(1).map((arg) => this.sortOf(arg));
    return found.find(({ takes }) => takes.every((sort, i) => sort === sorts[i]))!;
  }

  /** The sort of an explicit term. */
  sortOf(term: Term): Sort {
    if (this.sorts.length === 1) return this.sorts[0];
    return typeof term === "string" ? this.leaf(term).sorts[0] : this.rootOperator(term).gives;
  }

  /** Why `name` cannot take `count` arguments. */
  misuse(name: Term, count: number): string {
    const arities = Object.keys(this.#byName.get(name as string) ?? []).map(Number);
    if (Object.hasOwn(this.spec.leftOut ?? {}, name as string)) {
      return `${name} is left out of ${this.name}: ${this.spec.leftOut![name as string]}`;
    }
    if (arities.length === 0) {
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

  leaf(atom: string): Leaf {
    let leaf = this.#leaves.get(atom);
    if (leaf) return leaf;
    if (this.#leaves.size > MOST_LEAVES_KEPT) this.#leaves.clear();
    const pinned = this.spec.sorts && this.sorts.find((sort) => atom.endsWith(`:${sort.name}`));
    const name = pinned ? atom.slice(0, -pinned.name.length - 1) : atom;
    const named = this.overloads(name, 0).map(({ gives }) => gives);
    const reading = isVariable(name) || this.hasOperator(name)
      ? []
      : this.sorts.filter((sort) => sort.literal(name) !== undefined);
    const kind = named.length > 0 ? "named" : reading.length > 0 ? "literal" : "variable";
    const fault = kind === "variable" && this.rangeFault(name);
    if (fault) throw new InputError(fault);
    const sorts = { named, literal: reading, variable: this.sorts }[kind];
    leaf = { name, kind, sorts: pinned ? sorts.filter((sort) => sort === pinned) : sorts };
    this.#leaves.set(atom, leaf);
    return leaf;
  }

  /** Why a number is no literal of any sort, if a sort's range is the cause. */
  rangeFault(text: string): string | undefined {
    const fault = this.sorts.map((sort) => sort.rangeFault(text)).find(Boolean);
    const isKnown = () =>
      this.hasOperator(text) || this.sorts.some((sort) => sort.literal(text) !== undefined);
    return fault && !isKnown() ? `${fault} in ${this.name}` : undefined;
  }

  /** The explicit atom for a name at one of its sorts. */
  atom(name: string, sort: Sort): string {
    return this.leaf(name).sorts.length > 1 ? `${name}:${sort.name}` : name;
  }

  /** Whether an atom is a literal or a named constant. */
  isConstant(atom: string): boolean {
    return this.leaf(atom).kind !== "variable";
  }

  /** Whether an atom is neither a constant nor an operator, and so stands for a variable. */
  isFree(atom: string): boolean {
    return !this.isConstant(atom) && !this.hasOperator(atom);
  }

  /** The operator of an explicit atom that is a named constant. */
  named(atom: string): NamedOperator | undefined {
    const { name, sorts } = this.leaf(atom);
    return this.overloads(name, 0).find(({ gives }) => gives === sorts[0]);
  }

  /** The value of an explicit literal or named constant. */
  constant(atom: string): unknown {
    const { name, kind, sorts: [sort] } = this.leaf(atom);
    if (kind === "variable") return undefined;
    return kind === "named" ? this.apply(this.named(atom)!, []) : sort.literal(name);
  }

  /** The explicit literal for a value, if it has one. */
  literalOf(value: unknown, sort: Sort): string | undefined {
    const text = hasValue(value) ? sort.spelling(value) : undefined;
    return text === undefined || this.hasOperator(text) ? undefined : this.atom(text, sort);
  }

  /** The one way in which e-graphs write an explicit atom: `1/2` for `2/4`. */
  spelling(atom: string): string {
    const { name, kind, sorts: [sort] } = this.leaf(atom);
    if (kind !== "literal") return atom;
    const text = sort.spelling(sort.literal(name), name)!;
    return this.hasOperator(text) ? atom : this.atom(text, sort);
  }

  /** Whether the results of a rule's sides, which may be undefined, refute it. */
  differ(left: unknown, right: unknown, sort: Sort): boolean {
    return refutes(compareResults(left, right, sort), this.agreement);
  }

  /** Whether there are inputs to evaluate terms at. */
  get evaluates(): boolean {
    return this.sorts.every(({ corners }) => corners.length > 0);
  }

  /** How Z3 is run, if the domain has an SMT encoding. */
  get solver(): SolverSpec | undefined {
    return this.sorts[0].spec.smt && { ...this.spec.smt, ...this.spec.solver };
  }

  /** Whether every operator in a term has an evaluator. */
  canEvaluate(term: Term): boolean {
    const known = (atom: string) =>
      this.#byName.get(atom)?.flat().every(({ evaluate }) => evaluate) ?? true;
    return this.evaluates && atomsOf(term).every(known);
  }

  /** Whether an operator may lack a value though its arguments have theirs. */
  isPartial({ smtDefined }: NamedOperator): boolean {
    return !this.sorts[0].spec.smt || smtDefined !== undefined;
  }

  apply(operator: NamedOperator, args: unknown[]): unknown {
    if (!operator.lazy && args.includes(undefined)) return undefined;
    if (args.includes(UNSURE)) {
      const picked = args[0] === UNSURE || args[0] === undefined
        ? undefined
        : operator.picks?.(args[0]);
      return picked === undefined ? UNSURE : args[picked];
    }
    try {
      return operator.evaluate?.(...args);
    } catch (error) {
      const shown = args.map((arg, i) =>
        arg === undefined ? "undefined" : operator.takes[i].show(arg)
      );
      throw usersFault(
        `domain ${this.name} failed on (${[operator.name, ...shown].join(" ")})`,
        error,
      );
    }
  }

  /** The same for two arguments, with no list. Searches call this millions of times. */
  applyToTwo(operator: NamedOperator, a: unknown, b: unknown): unknown {
    if (!hasValue(a) || !hasValue(b)) return this.apply(operator, [a, b]);
    try {
      return operator.evaluate?.(a, b);
    } catch {
      return this.apply(operator, [a, b]);
    }
  }

  /** `variables` names the atoms that the evaluator's inputs stand for. */
  compile(term: Term, variables: readonly string[]): Evaluator {
    const [[explicit]] = typings(this, [term]);
    const atoms = new Map(atomsOf(explicit).map((atom) => [this.leaf(atom).name, atom]));
    const evaluate = this.evaluator(
      explicit,
      variables.map((name) => atoms.get(this.leaf(name).name) ?? name),
    );
    return (inputs) => {
      const value = evaluate(inputs);
      return value === UNSURE ? undefined : value;
    };
  }

  /** The same for an explicit term, except that the result may be `UNSURE`. */
  evaluator(term: Term, variables: readonly string[]): Evaluator {
    if (typeof term === "string") {
      const index = variables.indexOf(term);
      if (index >= 0) return (inputs) => inputs[index];
      const value = this.constant(term);
      return () => value;
    }
    const operator = this.rootOperator(term);
    const args = term.slice(1).map((arg) => this.evaluator(arg, variables));
    const [a, b] = args;
    if (args.length === 2) return (inputs) => this.applyToTwo(operator, a(inputs), b(inputs));
    return (inputs) => this.apply(operator, args.map((arg) => arg(inputs)));
  }
}

/** Rules with the domain that they are written in. */
export interface DomainRules<R extends PlainRule = PlainRule> extends Iterable<R> {
  readonly domain: Domain;
  readonly size: number;
}
