/** Checks what a reader found against a domain, and makes rules of it. */

import type { Domain } from "../language/domain.ts";
import { goalFromMarked, nameOfVariable } from "../language/instances.ts";
import { type Goal, Rule, showRule } from "../language/terms/rule.ts";
import { type Syntax, termOf } from "../language/terms/syntax.ts";
import {
  CONST,
  isConstVariable,
  isVariable,
  mapAtoms,
  NONCONST,
  sameTerm,
  showTerm,
  type Term,
  variablesOf,
} from "../language/terms/term.ts";
import { conjoin, trueConstant } from "../language/truth.ts";
import { typings } from "../language/typing.ts";
import { attempt, InputError } from "../support/errors.ts";
import { equalsOf, type GuardContext, meaningOf, together } from "./guards.ts";
import { checkTerm, placingSorts, type TermContext } from "./read_terms.ts";
import type { Draft } from "./readers/draft.ts";

/** A directed rule, and where it was written. */
export interface RuleEntry {
  rule: Rule;
  /** Its name in the file, if it has one. */
  name?: string;
  file: string;
  line: number;
  /** The Rust text of its guards that say nothing of values. */
  guards?: string[];
  /** The names of its guards of which nothing is known. */
  ignored?: string[];
  /** As its author wrote it, if that is not in the domain's own names. */
  written?: string;
  /** Whether it only stands for an implication, such as one of an analysis. */
  isImplication?: boolean;
  /** Whether a comment on it says `enumo: allow`. */
  accepted?: boolean;
}

type Marks = Required<Pick<Goal, "consts" | "nonconsts" | "sorts">>;

export function findAtom(syntax: Syntax, test: (atom: string) => boolean): Syntax | undefined {
  if ("atom" in syntax) return test(syntax.atom) ? syntax : undefined;
  return syntax.items.values().map((item) => findAtom(item, test)).find((found) => found);
}

/** One rule, or for `<=>` two, unless they are the same. */
export function checkDraft(draft: Draft, context: GuardContext): RuleEntry[] {
  const { source, domain, theirs: names } = context;
  // A domain knows no `:nonconst`, so that mark is taken off the terms.
  const nonconsts: string[] = [];
  const unmarked = (syntax: Syntax): Syntax => {
    if ("items" in syntax) return { ...syntax, items: syntax.items.map(unmarked) };
    if (!isVariable(syntax.atom) || !syntax.atom.includes(NONCONST)) return syntax;
    nonconsts.push(syntax.atom.split(":")[0]);
    return { ...syntax, atom: syntax.atom.replace(NONCONST, "") };
  };
  const defined = [draft.lhs, draft.rhs].map((side) =>
    names.rewritten(unmarked(side), { isSide: true })
  );
  const sides = defined.map((side) => checkTerm(side, context));
  const meanings = (draft.guards ?? []).map((guard) => ({ guard, ...meaningOf(guard, context) }));
  const { conjuncts, marks: ofGuards, ignored } = together(meanings);
  const terms = [...sides, ...conjuncts.map(([term]) => term)];
  const syntaxes = [...defined, ...conjuncts.map(([, syntax]) => syntax)];
  const marks = marksIn([...draft.marks ?? [], ...ofGuards]);
  const parts = names.withTruthLiterals(marked(domain, terms, marks));
  if (draft.isImplication) {
    parts.splice(0, 2, ...placingSorts(source, syntaxes, () => implication(context, draft, parts)));
  }
  const rule = Rule.from({
    ...goalOf(context, parts, syntaxes, draft.bidirectional),
    nonconsts: [...new Set([...nonconsts, ...marks.nonconsts])],
    integers: draft.integers,
  });
  const both = rule.nonconsts.find((variable) => rule.consts.includes(variable));
  if (both) throw source.error(draft.lhs.offset, `${both} cannot be both a literal and none`);

  // A guard that is a call has only Rust or egglog for its text, so its meaning is shown.
  const shownGuards = meanings.flatMap(({ guard, conjuncts }) =>
    "holds" in guard ? [termOf(guard.holds)] : conjuncts.map(([term]) => term)
  );
  const shown = [termOf(draft.lhs), termOf(draft.rhs), ...shownGuards];
  const written = draft.written
    ? [draft.written, draft.written]
    : sameTerm(shown, terms)
    ? []
    : asWritten(shown, rule.variables, { ...marks, sorts: marksIn(ofGuards).sorts });
  const guards = meanings.flatMap(({ guard, conjuncts }) =>
    conjuncts.length === 0 && "rust" in guard ? guard.rust ?? [] : []
  );
  const rules = draft.bidirectional && rule.reverse!.key !== rule.key
    ? [rule, rule.reverse!]
    : [rule];
  return rules.map((one, i) => ({
    rule: one,
    name: draft.name,
    file: source.name,
    line: source.line(draft.offset),
    ...guards.length > 0 && { guards },
    ...ignored.length > 0 && { ignored },
    ...draft.isImplication && { isImplication: true },
    ...written.length > 0 && written[0] !== String(rule) && { written: written[i] },
  }));
}

/** The goal of two sides and their conditions. Throws, at the place in `syntaxes`, if a variable is unbound or a sort is wrong. */
function goalOf(
  { source, domain }: TermContext,
  parts: Term[],
  syntaxes: Syntax[],
  isBidirectional?: boolean,
): Goal {
  const [sides, conditions] = [parts.slice(0, 2), parts.slice(2)];
  const checkBound = (from: number, to: number, reason: string) => {
    const [bound, used] = [from, to].map((i) =>
      variablesOf(parts[i]).map((v) => nameOfVariable(domain, v))
    );
    const unbound = used.find((variable) => !bound.includes(variable));
    if (!unbound) return;
    const atom = findAtom(
      syntaxes[to],
      (atom) => [unbound, unbound.slice(1)].includes(nameOfVariable(domain, atom)),
    );
    throw source.error((atom ?? syntaxes[to]).offset, `${unbound} ${reason}`);
  };
  checkBound(0, 1, "is on the right side, but not on the left");
  for (let i = 2; i < parts.length; i++) {
    checkBound(0, i, "is in the condition, but not on the left side");
  }
  if (isBidirectional) {
    checkBound(1, 0, `is only on the left side, so the rule is one-way: write "==>"`);
  }
  if (domain.spec.sorts || conditions.length > 0) {
    placingSorts(source, syntaxes, () => typings(domain, sides, conditions));
  }
  const condition = attempt(() => conjoin(domain, conditions));
  if (condition instanceof InputError) throw source.error(syntaxes[3].offset, condition.reason);
  return goalFromMarked(domain, condition === undefined ? sides : [...sides, condition]);
}

/** What some variables such as `?a:const:i32` say. */
function marksIn(atoms: string[]): Marks {
  const pairs = atoms.flatMap((atom) => {
    const [name, ...marks] = atom.split(":");
    return marks.map((mark) => [name, mark]);
  });
  const having = (wanted: string) =>
    pairs.flatMap(([name, mark]) => `:${mark}` === wanted ? name : []);
  const sorts = pairs.filter(([, mark]) => ![CONST, NONCONST].includes(`:${mark}`));
  return { consts: having(CONST), nonconsts: having(NONCONST), sorts: Object.fromEntries(sorts) };
}

/** A rule from left to right and from right to left, in the file's names: `(Less ?a 1) ==> ?a`, and not `(- ?a 1) ==> ?a`. */
function asWritten(parts: Term[], variables: readonly string[], marks: Marks): string[] {
  // A counterexample speaks of `?a`, so that is how the `a` of Herbie or of the paper is shown.
  const withSigns = (term: Term): Term => {
    if (typeof term !== "string") return [term[0], ...term.slice(1).map(withSigns)];
    return variables.includes(`?${term}`) ? `?${term}` : term;
  };
  const [left, right, ...conditions] = parts.map(withSigns);
  return [[left, right], [right, left]].map(([lhs, rhs]) =>
    [showRule({ lhs, rhs, ...marks }), ...conditions.map(showTerm)].join(" if ")
  );
}

/**
 * The sides of a rule that is valid exactly if an implication is. Its left side has to have every variable,
 * so that repeats the premises: `P ⇒ C` is `(and P C) ==> true if P`. A variable that only
 * the right side has is mentioned as `(== ?x ?x)`.
 */
function implication(
  context: TermContext,
  { lhs, rhs, offset }: Draft,
  [left, right, ...premises]: Term[],
): Term[] {
  const { domain, source } = context;
  const under = (...claims: Term[]) => conjoin(domain, [...premises, ...claims])!;
  if (lhs === rhs) {
    const truth = trueConstant(domain, domain.resolve([], [under(left)])[0]);
    if (!truth) throw source.error(offset, `${domain.name} cannot say that this fact is true`);
    return [under(left), truth.label];
  }
  const equals = equalsOf(context, offset, [left, left]);
  const known = variablesOf([left, ...premises]);
  const mentions = variablesOf(right).filter((variable) => !known.includes(variable))
    .map((variable): Term => [equalsOf(context, offset, [variable, variable]), variable, variable]);
  return [under(...mentions, [equals, left, left]), under([equals, left, right])];
}

/** Adds marks, and spreads `:const` to each use of a variable: `(+ ?a:const ?a)` becomes `(+ ?a:const ?a:const)`. */
function marked(domain: Domain, parts: Term[], { consts, sorts }: Marks): Term[] {
  const literals = [...consts, ...marksIn(variablesOf(parts).filter(isConstVariable)).consts];
  if (literals.length + Object.keys(sorts).length === 0) return parts;
  const mark = (atom: string) => {
    if (!isVariable(atom)) return atom;
    // The two marks may come in either order.
    const bare = isConstVariable(atom) ? atom.replace(CONST, "") : atom;
    const { name } = domain.reading(bare);
    const pin = bare.slice(name.length) || (sorts[name] ? `:${sorts[name]}` : "");
    return `${name}${literals.includes(name) ? CONST : ""}${pin}`;
  };
  return parts.map((part) => mapAtoms(part, mark));
}
