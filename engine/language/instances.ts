/**
 * A rule has two forms. As written it is a `Rule`, or its data, a `Goal`, which may leave sorts open. Resolved, it is one
 * `Instance` for each choice of sorts that fits it. This file goes from each form to the other.
 */

import { InputError } from "../support/errors.ts";
import { compareResults, refutes } from "./comparison.ts";
import type { Domain } from "./domain.ts";
import { evaluator, type Input } from "./evaluate.ts";
import {
  type Expr,
  isLeaf,
  labelledTerm,
  showExpr,
  sortsOf,
  substitute,
  type Substitution,
  substitutionOf,
  type Variable,
  variablesIn,
} from "./expr.ts";
import type { Sort } from "./sort.ts";
import type { Agreement, SortedRule, SortedTerm } from "./spec.ts";
import { type Goal, markedParts, Rule } from "./terms/rule.ts";
import {
  atomsOf,
  isConstVariable,
  mapAtoms,
  sameTerm,
  showTerm,
  type Term,
  variableName,
  withoutConst,
} from "./terms/term.ts";
import { abbreviate, SortError, typings } from "./typing.ts";

export class Instance {
  #variables?: Variable[];

  constructor(readonly lhs: Expr, readonly rhs: Expr, readonly condition?: Expr) {}

  /** The two sides, and the condition if there is one. */
  get parts(): Expr[] {
    return this.condition ? [this.lhs, this.rhs, this.condition] : [this.lhs, this.rhs];
  }

  /** In order of first use. */
  get variables(): readonly Variable[] {
    this.#variables ??= variablesIn(this.parts);
    return this.#variables;
  }

  /** The sort of each variable. */
  get takes(): Sort[] {
    return sortsOf(this.variables);
  }

  /** Whether the left side has every variable, as that of a rule must. */
  get isRule(): boolean {
    return variablesIn(this.lhs).length === this.variables.length;
  }

  get reverse(): Instance {
    return new Instance(this.rhs, this.lhs, this.condition);
  }

  with(parts: Partial<Pick<Instance, "lhs" | "rhs" | "condition">>): Instance {
    const { lhs = this.lhs, rhs = this.rhs, condition = this.condition } = parts;
    return new Instance(lhs, rhs, condition);
  }

  map(change: (part: Expr) => Expr): Instance {
    return new Instance(
      change(this.lhs),
      change(this.rhs),
      this.condition && change(this.condition),
    );
  }

  substitute(substitution: Substitution): Instance {
    return this.map((part) => substitute(part, substitution));
  }

  /** Whether the rule is false at an input, which has a value for each of the `variables`. */
  failsAt(input: Input, agreement: Agreement, variables = this.variables): boolean {
    return this.failure(agreement, variables)(input);
  }

  /** The same for many inputs. */
  failure(agreement: Agreement, variables = this.variables): (input: Input) => boolean {
    const { lhs: { sort }, condition } = this;
    const [left, right, holds] = this.parts.map((part) => evaluator(part, variables));
    return (input) =>
      (!condition || condition.sort.isTrue(holds(input))) &&
      refutes(compareResults(left(input), right(input), sort), agreement);
  }
}

/** The instances of each rule, so that its text is resolved at most once. */
const knownInstances = () => new WeakMap<Rule, Instance[]>();

/** One for each choice of sorts that fits the goal. An instance has made its choice already. */
export function instancesOf(domain: Domain, goal: Goal | Instance): Instance[] {
  if (goal instanceof Instance) return [goal];
  const resolve = () => {
    const [left, right, ...conditions] = markedParts(goal);
    return domain.resolveAll([left, right], conditions)
      .map(([lhs, rhs, condition]) => new Instance(lhs, rhs, condition));
  };
  // A plain goal is its caller's object, which may change between calls.
  return goal instanceof Rule
    ? domain.once(knownInstances).getOrInsertComputed(goal, resolve)
    : resolve();
}

/** The instance as written, with no more sorts pinned than have to be. */
export function goalOf(domain: Domain, instance: Instance): Goal {
  return goalFromMarked(domain, instance.parts.map(labelledTerm));
}

/** The same for parts whose atoms may have marks. A variable for literals has its `:const` at every use. */
export function goalFromMarked(domain: Domain, parts: readonly Term[]): Goal {
  const sorts: Record<string, string> = {};
  const consts = new Set<string>();
  const unmark = (atom: string) => {
    const reading = domain.reading(atom);
    if (reading.kind !== "variable") return atom;
    const name = withoutConst(reading.name);
    if (name !== reading.name) consts.add(name);
    if (reading.name !== atom) sorts[name] = reading.sorts[0].name;
    return name;
  };
  const short = domain.spec.sorts ? abbreviate(domain, parts.slice(0, 2), parts.slice(2)) : parts;
  const hasMarks = domain.spec.sorts || atomsOf(short).some(isConstVariable);
  const [lhs, rhs, condition] = hasMarks ? short.map((part) => mapAtoms(part, unmark)) : short;
  return {
    lhs,
    rhs,
    condition,
    sorts: Object.keys(sorts).length > 0 ? sorts : undefined,
    consts: consts.size > 0 ? [...consts] : undefined,
  };
}

/** What the author of a rule calls a variable that may have marks. */
export function nameOfVariable(domain: Domain, atom: string): string {
  return withoutConst(domain.reading(atom).name);
}

/** A term as people write it, without the sorts of its variables. */
export function writtenTerm(domain: Domain, term: Expr): Term {
  if (!domain.spec.sorts) return labelledTerm(term);
  return mapAtoms(
    abbreviate(domain, [labelledTerm(term)])[0],
    (atom) => domain.isFree(atom) ? domain.reading(atom).name : atom,
  );
}

/**
 * An instance's parts as a domain's `prove` gets them. Each variable starts with `?` there, since a prover
 * might take a term's own `E` for a constant.
 */
export function partsToProve(domain: Domain, instance: Instance): Term[] {
  const { variables } = instance;
  const isPattern = variables.every((variable) => variable.isPattern);
  const { parts } = isPattern ? instance : instance.substitute(inOrder(domain, variables));
  return parts.map((part) => writtenTerm(domain, part));
}

/** `a`, `b`, …, passing over names that the domain uses. */
export function freeNames(domain: Domain, count: number): string[] {
  const names: string[] = [];
  for (let i = 0; names.length < count; i++) {
    if (domain.isFree(variableName(i))) names.push(variableName(i));
  }
  return names;
}

/** Renames the variables to `?a`, `?b`, …, in their order. */
export function inOrder(domain: Domain, variables: readonly Variable[]): Substitution {
  const renamed = variables.map(({ sort, onlyLiterals }, i) =>
    domain.variable(`?${variableName(i)}`, sort, onlyLiterals)
  );
  return substitutionOf(variables, renamed);
}

/** Equal for instances that differ only in their variables' names. */
export function instanceKey(domain: Domain, instance: Instance): string {
  return showExpr(instance.substitute(inOrder(domain, instance.variables)).parts);
}

/** The same, and equal for an instance and its reverse. */
export function equationKey(domain: Domain, instance: Instance): string {
  return [instance, instance.reverse].map((one) => instanceKey(domain, one)).sort()[0];
}

/** The rule over `?a`, `?b`, …, if the instance's left side has every variable. It stays typed. */
export function ruleBetween(domain: Domain, instance: Instance): Rule | undefined {
  if (!instance.isRule) return undefined;
  const renamed = instance.substitute(inOrder(domain, instance.variables));
  const rule = Rule.from(goalOf(domain, renamed));
  domain.once(knownInstances).set(rule, [renamed]);
  return rule;
}

/** Each term at each choice of sorts that fits it. */
export function typedTerms(domain: Domain, terms: readonly Term[]): Expr[] {
  return exprsOf(domain, labelledTerms(domain, terms));
}

function labelledTerms(domain: Domain, terms: readonly Term[]): readonly Term[] {
  if (!domain.spec.sorts) return terms;
  return terms.flatMap((term) => {
    try {
      const found = typings(domain, [term]).map(([labelled]) => labelled);
      // The terms of a workload share their subterms as objects, and so can the typed ones.
      return found.length === 1 && sameTerm(found[0], term) ? [term] : found;
    } catch (error) {
      throw error instanceof SortError
        ? new InputError(`${showTerm(term)}: ${error.reason}`)
        : error;
    }
  });
}

/** Typed terms for labelled ones. They share the subterms that those share. */
export function exprsOf(domain: Domain, terms: readonly Term[]): Expr[] {
  const shared = new Map<Term, Expr>();
  return terms.map((term) => domain.exprOf(term, shared));
}

/** An instance as a domain's own code sees it. */
export function sortedRule(domain: Domain, { parts }: Instance): SortedRule {
  const sorted = (term: Expr): SortedTerm => ({
    name: isLeaf(term) ? term.name : term.operator.name,
    sort: term.sort.name,
    args: term.args.map(sorted),
    isVariable: term.kind === "variable",
  });
  const [lhs, rhs, condition] = parts.map(sorted);
  return { lhs, rhs, condition, agreement: domain.agreement };
}
