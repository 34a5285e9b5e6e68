/**
 * A domain is a language with its meaning. In goes its author's description (`spec.ts`). Out come
 * its sorts, its operators at each list of sorts, and typed terms (`expr.ts`).
 *
 * Text may leave sorts open. In `int`, where `==` takes either sort, `(== a a)` stands for both
 * `(== a:Int a:Int)` and `(== a:Bool a:Bool)`. `typing.ts` finds such choices, and labels each leaf
 * with its sort. `exprOf` makes a typed term of one choice, and `instances.ts` does so for rules.
 */

import { InputError, plural } from "../support/errors.ts";
import { checkSpec } from "./check_spec.ts";
import { compareResults, hasValue, refutes } from "./comparison.ts";
import { type Evaluator, valueAt } from "./evaluate.ts";
import {
  type Application,
  applied,
  type Expr,
  fits,
  isLiteral,
  labelledTerm,
  type Leaf,
  leavesOf,
  type Literal,
  subtermsOf,
  type Variable,
} from "./expr.ts";
import { apply, type NamedOperator } from "./operator.ts";
import { MAX_ARITY, sortLists } from "./signature.ts";
import { type Sort, sortsFrom } from "./sort.ts";
import {
  type Agreement,
  AGREEMENTS,
  type DomainSpec,
  type SolverSpec,
  type SortedDomainSpec,
  UNSURE,
} from "./spec.ts";
import type { Rule } from "./terms/rule.ts";
import { CONST, isVariable, showTerm, type Term, withoutConst } from "./terms/term.ts";
import { typings } from "./typing.ts";

/** What an atom may stand for. */
export interface Reading {
  /** The atom without its sort. */
  name: string;
  sorts: readonly Sort[];
  kind: Leaf["kind"];
}

const MOST_READINGS_KEPT = 50_000;
/** A computed value with a longer text has no literal, so that folding cannot run away. */
const LONGEST_LITERAL = 1000;
/** What the names of made-up variables start with. */
const FRESH = "?#";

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
  readonly #readings = new Map<string, Reading>();
  /** By label, and by each other atom that has meant one. */
  readonly #leaves = new Map<string, Leaf>();
  readonly #made = new Map<unknown, unknown>();

  constructor(readonly spec: DomainSpec<unknown>, readonly origin?: string) {
    this.name = spec.name;
    this.sorts = sortsFrom(spec.sorts ?? { [spec.name]: spec });
    this.truthSort = this.sorts.find((sort) => sort.spec.truth) ??
      this.sorts.find((sort) => sort.hasTruth);
    this.operators = Object.entries(spec.operators).flatMap(([name, forms]) =>
      [forms].flat().flatMap((form) =>
        sortLists(form, this.sorts).map((list) => ({
          ...form,
          name,
          arity: list.length - 1,
          isLong: list.length - 1 > Math.max(form.arity, 2),
          takes: list.slice(0, -1),
          gives: list.at(-1)!,
        }))
      )
    ).map((operator, index) => ({
      ...operator,
      index,
      folds: spec.fold?.includes(operator.name) ?? false,
      domainName: spec.name,
      known: {},
    }));
    this.#byName = new Map(Object.keys(spec.operators).map((name) => [name, []]));
    for (const operator of this.operators) {
      const byArity = this.#byName.get(operator.name)!;
      byArity[operator.arity] ??= [];
      byArity[operator.arity].push(operator);
    }
    // Values that cannot be compared are found now, and the usual constants name their values.
    for (const sort of this.sorts) for (const value of sort.corners.slice(0, 16)) sort.key(value);
    for (const text of spec.constants ?? []) {
      const { kind, name, sorts } = this.reading(text);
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
      spec.prove &&= heeding("agreement", spec.prove, `the prover knows only "${this.agreement}"`);
      spec.fastForwarding &&= { ...spec.fastForwarding, conditional: true };
    }
    return new Domain(spec, this.origin);
  }

  /** What `make` gives for this domain. It is called once, and its result lives as long as the domain. */
  once<T>(make: (domain: Domain) => T): T {
    if (!this.#made.has(make)) this.#made.set(make, make(this));
    return this.#made.get(make) as T;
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
    const counts = arities.at(-1) === MAX_ARITY && arities.length > 1
      ? `from ${arities[0]} to ${MAX_ARITY} arguments`
      : [...arities.slice(0, -1), plural(arities.at(-1)!, "argument")].join(" or ");
    return `"${name}" takes ${counts} in ${this.name}, but has ${count}`;
  }

  hasOperator(name: string): boolean {
    return this.#byName.has(name);
  }

  /** The domain's own name for an operator that input may spell otherwise. */
  unalias(name: string, arity: number): string {
    return this.spec.aliases?.find((a) => a.from === name && a.arity === arity)?.to ?? name;
  }

  reading(atom: string): Reading {
    let reading = this.#readings.get(atom);
    if (reading) return reading;
    if (this.#readings.size > MOST_READINGS_KEPT) this.#readings.clear();
    const pinned = this.spec.sorts && this.sorts.find((sort) => atom.endsWith(`:${sort.name}`));
    const name = pinned ? atom.slice(0, -pinned.name.length - 1) : atom;
    const named = this.overloads(name, 0).map(({ gives }) => gives);
    const literal = isVariable(name) || this.hasOperator(name)
      ? []
      : this.sorts.filter((sort) => sort.literal(name) !== undefined);
    const kind = named.length > 0 ? "named" : literal.length > 0 ? "literal" : "variable";
    const fault = kind === "variable" && this.rangeFault(name);
    if (fault) throw new InputError(fault);
    const sorts = { named, literal, variable: this.sorts }[kind];
    reading = { name, kind, sorts: pinned ? sorts.filter((sort) => sort === pinned) : sorts };
    this.#readings.set(atom, reading);
    return reading;
  }

  /** Why a number is no literal of any sort, if a sort's range is the cause. */
  rangeFault(text: string): string | undefined {
    const fault = this.sorts.map((sort) => sort.rangeFault(text)).find(Boolean);
    const isKnown = () =>
      this.hasOperator(text) || this.sorts.some((sort) => sort.literal(text) !== undefined);
    return fault && !isKnown() ? `${fault} in ${this.name}` : undefined;
  }

  /** The atom for a name at one of its sorts. It names the sort only if there are others. */
  label(name: string, sort: Sort): string {
    return this.reading(name).sorts.length > 1 ? `${name}:${sort.name}` : name;
  }

  /** Whether an atom is a literal or a named constant. */
  isConstant(atom: string): boolean {
    return this.reading(atom).kind !== "variable";
  }

  /** Whether an atom is neither a constant nor an operator, and so stands for a variable. */
  isFree(atom: string): boolean {
    return !this.isConstant(atom) && !this.hasOperator(atom);
  }

  /** The leaf for an atom, at the first sort that it may have. */
  leaf(atom: string): Leaf {
    return this.#leaves.get(atom) ?? this.#newLeaf(atom);
  }

  #newLeaf(atom: string): Leaf {
    const { kind, name: text, sorts: [sort] } = this.reading(atom);
    if (kind === "variable" && this.hasOperator(text)) throw new InputError(this.misuse(text, 0));
    const definition = this.overloads(text, 0).find(({ gives }) => gives === sort);
    const value = definition
      ? apply(definition, [])
      : kind === "literal"
      ? sort.literal(text)
      : undefined;
    const spelling = kind === "literal" ? sort.spelling(value, text)! : text;
    const marked = this.hasOperator(spelling) ? text : spelling;
    const name = kind === "variable" ? withoutConst(marked) : marked;
    const label = this.label(marked, sort);
    // All leaves have the same fields, which keeps V8's reads of them fast.
    const leaf = this.#leaves.getOrInsert(label, {
      kind,
      operator: undefined,
      args: [],
      sort,
      atoms: 1,
      name,
      label,
      value,
      definition,
      onlyLiterals: name !== marked,
      isPattern: isVariable(name),
      isFresh: name.startsWith(FRESH),
    } as Leaf);
    this.#leaves.set(atom, leaf);
    return leaf;
  }

  variable(name: string, sort: Sort, onlyLiterals = false): Variable {
    return this.leaf(this.label(onlyLiterals ? name + CONST : name, sort)) as Variable;
  }

  /** A pattern variable that is none of a user's. */
  fresh(name: string | number, sort: Sort, onlyLiterals = false): Variable {
    return this.variable(FRESH + name, sort, onlyLiterals);
  }

  /** The label of a value's literal, if it has one. Unlike a leaf, that is not kept. */
  labelOf(value: unknown, sort: Sort): string | undefined {
    const text = hasValue(value) ? sort.spelling(value) : undefined;
    const isLiteral = text !== undefined && text.length <= LONGEST_LITERAL &&
      !this.hasOperator(text);
    return isLiteral ? this.label(text, sort) : undefined;
  }

  literalOf(value: unknown, sort: Sort): Literal | undefined {
    const label = this.labelOf(value, sort);
    return label === undefined ? undefined : this.leaf(label) as Literal;
  }

  /** Constant folding: the literal for an operator's result on literals, if it has one. */
  fold(operator: NamedOperator, args: readonly Expr[]): Literal | undefined {
    if (!args.every(isLiteral)) return undefined;
    return this.literalOf(apply(operator, args.map(({ value }) => value)), operator.gives);
  }

  /** The operator of that name which takes these terms, applied to them. */
  call(name: Term, args: readonly Expr[]): Application {
    let found = this.overloads(name, args.length);
    if (found.length === 0 || args.length === 0) {
      found = this.rootOverloads([name, ...args.map(labelledTerm)]);
    }

    return applied(
      found.length === 1 ? found[0] : found.find((operator) => fits(operator, args))!,
      args,
    );
  }

  /** The typed term for one whose leaves have their labels. Subterms that `shared` has are made once. */
  exprOf(term: Term, shared?: Map<Term, Expr>): Expr {
    if (typeof term === "string") return this.leaf(term);
    const args = term.slice(1).map((arg) =>
      shared ? shared.getOrInsertComputed(arg, () => this.exprOf(arg, shared)) : this.exprOf(arg)
    );
    return this.call(term[0], args);
  }

  /** Terms of one sort, and then conditions, at the first choice of sorts that fits them. */
  resolve(sides: readonly Term[], conditions: readonly Term[] = []): Expr[] {
    return typings(this, sides, conditions, 1)[0].map((term) => this.exprOf(term));
  }

  /** The same at each choice of sorts. */
  resolveAll(sides: readonly Term[], conditions: readonly Term[] = []): Expr[][] {
    return typings(this, sides, conditions).map((terms) => terms.map((term) => this.exprOf(term)));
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
  get encoding(): SolverSpec | undefined {
    return this.sorts[0].spec.smt && { ...this.spec.smt, ...this.spec.solver };
  }

  /** The same, if Z3 is what the domain's proofs rest on. */
  get solver(): SolverSpec | undefined {
    return this.spec.solver?.lastResort ? undefined : this.encoding;
  }

  /** Whether every operator in the terms has an evaluator. */
  canEvaluate(terms: Expr | readonly Expr[]): boolean {
    return this.evaluates && subtermsOf(terms).every((term) => {
      const operator = term.kind === "named" ? term.definition : term.operator;
      return operator === undefined || operator.evaluate !== undefined;
    });
  }

  /** Whether an operator may lack a value though its arguments have theirs. */
  isPartial({ smtDefined }: NamedOperator): boolean {
    return !this.solver || smtDefined !== undefined;
  }

  /** `variables` names the atoms that the evaluator's inputs stand for. */
  compile(term: Term, variables: readonly string[]): Evaluator {
    const [resolved] = this.resolve([term]);
    const own = new Map(leavesOf(resolved).map((leaf) => [leaf.name, leaf]));
    const leaves = variables.map((atom) => this.leaf(atom)).map((leaf) =>
      own.get(leaf.name) ?? leaf
    );
    return (input) => {
      const value = valueAt(resolved, leaves, input);
      return value === UNSURE ? undefined : value;
    };
  }
}

/** Rules with the domain that they are written in. */
export interface DomainRules extends Iterable<Rule> {
  readonly domain: Domain;
  readonly size: number;
}

type Prover = NonNullable<DomainSpec<unknown>["prove"]>;

/** The prover, with its proofs counting only if it has read that part of the claim. */
export function heeding(part: "condition" | "agreement", prove: Prover, otherwise: string): Prover {
  return (lhs, rhs, claim) => {
    let wasRead = false;
    const watched = new Proxy(claim!, {
      get(target, field) {
        wasRead ||= field === part;
        return Reflect.get(target, field);
      },
    });
    const proof = prove(lhs, rhs, watched);
    return wasRead ? proof : otherwise;
  };
}
