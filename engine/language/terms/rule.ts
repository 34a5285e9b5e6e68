/**
 * A directed rewrite rule, as people write it: `(+ ?a 0) ==> ?a`. It may leave sorts open, and
 * `instances.ts` gives its typed forms. `paper/rule.ts` adds the methods that prove it.
 */

import { InputError } from "../../support/errors.ts";
import {
  atomsOf,
  CONST,
  isConstVariable,
  isVariable,
  mapAtoms,
  matches,
  NONCONST,
  showTerm,
  type Term,
  variableName,
  variablesOf,
} from "./term.ts";

/**
 * The claim that two terms are equal wherever the condition holds. It is the data of a `Rule`, and
 * so what arrives when one is sent to another thread.
 */
export interface Goal {
  lhs: Term;
  rhs: Term;
  condition?: Term;
  /** The sorts of those variables that could otherwise have several. */
  sorts?: Readonly<Record<string, string>>;
  /** The variables that match only literals. */
  consts?: readonly string[];
  /**
   * The variables that match anything but a literal. Only greedy rewriting checks this, since an
   * e-class may gain a literal later.
   */
  nonconsts?: readonly string[];
  /** The variables that its tool gives only 64-bit integers, whatever the domain's values are. */
  integers?: readonly string[];
}

/** What a rule says of its variables besides their sorts. */
type Marks = Pick<Goal, "consts" | "nonconsts" | "integers">;

const UNPINNED = {};
const NONE: readonly string[] = [];

export class Rule implements Goal {
  /** The pattern variables, in order of first use. */
  readonly variables: readonly string[];
  readonly consts: readonly string[];
  readonly nonconsts: readonly string[];
  readonly integers: readonly string[];
  #key?: string;
  #equation?: string;
  #reverse?: Rule | null;

  /** Throws if the right side or the condition has a variable that the left side lacks. */
  constructor(
    readonly lhs: Term,
    readonly rhs: Term,
    readonly condition?: Term,
    readonly sorts: Readonly<Record<string, string>> = UNPINNED,
    { consts = NONE, nonconsts = NONE, integers = NONE }: Marks = {},
  ) {
    this.consts = consts;
    this.nonconsts = nonconsts;
    this.integers = integers;
    this.variables = variablesOf(lhs);
    const unbound = variablesOf(condition === undefined ? rhs : [rhs, condition])
      .find((variable) => !this.variables.includes(variable));
    if (unbound) throw new InputError(`${unbound} is on the right of ${this}, but not on its left`);
  }

  static from(goal: Goal): Rule {
    return new Rule(goal.lhs, goal.rhs, goal.condition, goal.sorts, goal);
  }

  /** The rule with some parts changed. */
  with(changes: Partial<Goal>): Rule {
    return Rule.from({ ...this, ...changes });
  }

  /** Text that is the same for rules that differ only in the names of their variables. */
  get key(): string {
    if (this.#key !== undefined) return this.#key;
    const rename = (atom: string) => {
      if (!isVariable(atom)) return atom;
      return `?${variableName(this.variables.indexOf(atom))}${marksOf(this, atom)}`;
    };
    const [lhs, rhs, condition] = partsOf(this).map((part) => showTerm(mapAtoms(part, rename)));
    this.#key = `${lhs} ==> ${rhs}${condition ? ` if ${condition}` : ""}`;
    return this.#key;
  }

  /** The rule from right to left, unless that would leave a variable unbound. */
  get reverse(): Rule | undefined {
    if (this.#reverse === undefined) this.#reverse = this.#reversed();
    return this.#reverse ?? undefined;
  }

  #reversed(): Rule | null {
    const bound = variablesOf(this.rhs).length === this.variables.length;
    return bound ? this.with({ lhs: this.rhs, rhs: this.lhs }) : null;
  }

  /** A key that is the same for a rule and its reverse. */
  get equation(): string {
    if (this.#equation !== undefined) return this.#equation;
    // This is computed for every rule of a file, so to save memory it does not cache the reverse
    // rule.
    const reverse = (this.#reverse ?? this.#reversed())?.key ?? this.key;
    this.#equation = reverse < this.key ? reverse : this.key;
    return this.#equation;
  }

  /** Every atom, operators included. */
  get atoms(): string[] {
    return atomsOf(partsOf(this));
  }

  /** Whether substituting for the variables of `other`, or adding a condition, gives this rule. */
  isInstanceOf(other: Rule): boolean {
    const [general, bindings] = [partsOf(other), new Map<string, Term>()];
    const isLiteral = (term: Term) =>
      typeof term === "string" && (!isVariable(term) || this.consts.includes(term));
    return matches(general, partsOf(this).slice(0, general.length), bindings) &&
      other.consts.every((variable) => isLiteral(bindings.get(variable)!)) &&
      Object.entries(other.sorts).every(([v, sort]) =>
        this.sorts[String(bindings.get(v))] === sort
      );
  }

  toString(): string {
    return showRule(this);
  }
}

/** The two sides, and the condition if there is one. */
export function partsOf({ lhs, rhs, condition }: Goal): Term[] {
  return condition === undefined ? [lhs, rhs] : [lhs, rhs, condition];
}

/** What follows a variable's name: `:const` or `:nonconst`, its sort, both or neither. */
function marksOf({ sorts, consts, nonconsts }: Goal, variable: string): string {
  const sort = sorts?.[variable];
  const kind = consts?.includes(variable) ? CONST : nonconsts?.includes(variable) ? NONCONST : "";
  return `${kind}${sort ? `:${sort}` : ""}`;
}

/**
 * The sides and the condition as a file has them, with marks at the first use only:
 * `(+ ?c:const ?c)`.
 */
export function writtenParts(goal: Goal): Term[] {
  const pending = new Set([
    ...Object.keys(goal.sorts ?? {}),
    ...goal.consts ?? [],
    ...goal.nonconsts ?? [],
  ]);
  if (pending.size === 0) return partsOf(goal);
  return partsOf(goal).map((part) =>
    mapAtoms(part, (atom) => pending.delete(atom) ? atom + marksOf(goal, atom) : atom)
  );
}

/**
 * The sides and the condition for typing. If there is a variable for literals, marks are at every
 * use: `(+ ?c:const ?c:const)`.
 */
export function markedParts(goal: Goal): Term[] {
  if (goal.nonconsts?.length) goal = { ...goal, nonconsts: undefined };
  if (!goal.consts?.length) return writtenParts(goal);
  return partsOf(goal).map((part) => mapAtoms(part, (atom) => atom + marksOf(goal, atom)));
}

export function showRule(goal: Goal, arrow = "==>"): string {
  const [lhs, rhs, condition] = writtenParts(goal).map(showTerm);
  return `${lhs} ${arrow} ${rhs}${condition ? ` if ${condition}` : ""}`;
}

/**
 * The goal with its variables renamed to `?a`, `?b`, …; undefined if the left side lacks one of
 * them.
 */
export function renamed(goal: Goal, isFree: (atom: string) => boolean): Goal | undefined {
  const names = new Map<string, string>();
  const rename = (term: Term): Term => {
    if (typeof term !== "string") return term.map((t, i) => i === 0 ? t : rename(t));
    if (!isFree(term)) return term;
    if (!names.has(term)) names.set(term, `?${variableName(names.size)}`);
    return names.get(term)!;
  };
  const lhs = rename(goal.lhs);
  const bound = names.size;
  const [rhs, condition] = partsOf(goal).slice(1).map(rename);
  const sorts = goal.sorts &&
    Object.fromEntries(Object.entries(goal.sorts).map(([v, sort]) => [names.get(v)!, sort]));
  const consts = [...names].filter(([old]) => isConstVariable(old) || goal.consts?.includes(old))
    .map(([, name]) => name);
  return names.size === bound ? { lhs, rhs, condition, sorts, consts } : undefined;
}
