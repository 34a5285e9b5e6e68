/** Checks what a reader found against a domain, and makes rules of it. */

import type { Domain } from "../language/domain.ts";
import { goalFromMarked, nameOfVariable } from "../language/instances.ts";
import { Rule } from "../language/terms/rule.ts";
import { type Syntax, termOf } from "../language/terms/syntax.ts";
import {
  CONST,
  isConstVariable,
  isVariable,
  mapAtoms,
  NONCONST,
  sameTerm,
  type Term,
  variablesOf,
} from "../language/terms/term.ts";
import { conjoin, trueConstant } from "../language/truth.ts";
import { typings } from "../language/typing.ts";
import { attempt, InputError } from "../support/errors.ts";
import { asWritten } from "./as_written.ts";
import { equalsOf, meaningOf, together } from "./guards.ts";
import type { Names } from "./names.ts";
import { checkTerm, placingSorts, type TermContext } from "./read_terms.ts";
import type { Draft } from "./readers/draft.ts";

export interface DraftContext extends TermContext {
  /** What the file's own names mean. */
  theirs: Names;
}

/** What a draft says. */
export interface Checked {
  /** One rule, or for `<=>` two, unless they are the same. */
  rules: Rule[];
  /** The Rust text of the guards that say nothing of values. */
  guards?: string[];
  /** The names of the guards of which nothing is known. */
  ignored?: string[];
  /** As its author wrote each rule, if that is not in the domain's own names. */
  written?: string[];
}

export function findAtom(syntax: Syntax, test: (atom: string) => boolean): Syntax | undefined {
  if ("atom" in syntax) return test(syntax.atom) ? syntax : undefined;
  return syntax.items.values().map((item) => findAtom(item, test)).find((found) => found);
}

export function checkDraft(draft: Draft, context: DraftContext): Checked {
  const { source, domain, theirs: names } = context;
  const nonconsts = new Set<string>();
  const unmarked = (syntax: Syntax): Syntax => {
    if ("items" in syntax) return { ...syntax, items: syntax.items.map(unmarked) };
    if (!isVariable(syntax.atom) || !syntax.atom.includes(NONCONST)) return syntax;
    nonconsts.add(syntax.atom.split(":")[0]);
    return { ...syntax, atom: syntax.atom.replace(NONCONST, "") };
  };
  const defined = [draft.lhs, draft.rhs].map((side) => names.rewrittenSide(unmarked(side)));
  const terms = defined.map((side) => checkTerm(side, context));
  const meanings = (draft.guards ?? []).map((guard) => ({
    guard,
    ...meaningOf(guard, context, names),
  }));
  const { conjuncts, pinned, ignored, ...marks } = together(meanings);
  const syntaxes = [...defined, ...conjuncts.map(([, syntax]) => syntax)];
  const consts = [
    ...draft.consts ?? [],
    ...marks.consts,
    ...pinned.filter(isConstVariable).map((atom) => atom.split(":")[0]),
  ];
  const pins = pinned.map((atom) => atom.replace(CONST, "").split(":")).filter(({ length }) =>
    length === 2
  );
  const sorts = pins.length > 0 ? { ...draft.sorts, ...Object.fromEntries(pins) } : draft.sorts;
  const parts = names.withTruthLiterals(
    marked(domain, [...terms, ...conjuncts.map(([term]) => term)], consts, sorts),
  );
  if (draft.isImplication) {
    parts.splice(
      0,
      2,
      ...placingSorts(source, syntaxes, () => implication(context, draft, parts)),
    );
  }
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
  if (draft.bidirectional) {
    checkBound(1, 0, `is only on the left side, so the rule is one-way: write "==>"`);
  }
  if (domain.spec.sorts || conditions.length > 0) {
    placingSorts(source, syntaxes, () => typings(domain, sides, conditions));
  }
  const condition = attempt(() => conjoin(domain, conditions));
  if (condition instanceof InputError) throw source.error(syntaxes[3].offset, condition.reason);
  const rule = Rule.from({
    ...goalFromMarked(domain, condition === undefined ? sides : [...sides, condition]),
    nonconsts: [...nonconsts.union(new Set(marks.nonconsts))],
    integers: draft.integers,
  });
  const both = rule.nonconsts.find((variable) => rule.consts.includes(variable));
  if (both) throw source.error(draft.lhs.offset, `${both} cannot be both a literal and none`);
  // A guard that is a call has only Rust or egglog for its text, so its meaning is shown.
  const shownGuards = meanings.flatMap(({ guard, conjuncts }) =>
    "holds" in guard ? [termOf(guard.holds)] : conjuncts.map(([term]) => term)
  );
  const shown = [termOf(draft.lhs), termOf(draft.rhs), ...shownGuards];
  const guardMarks = { consts, nonconsts: marks.nonconsts, sorts: Object.fromEntries(pins) };
  const written = draft.written
    ? [draft.written, draft.written]
    : sameTerm(shown, [...terms, ...conjuncts.map(([term]) => term)])
    ? undefined
    : asWritten(shown, rule.variables, guardMarks);
  const guards = meanings.flatMap(({ guard, conjuncts }) =>
    conjuncts.length === 0 && "rust" in guard ? guard.rust ?? [] : []
  );
  return {
    rules: draft.bidirectional && rule.reverse!.key !== rule.key ? [rule, rule.reverse!] : [rule],
    guards: guards.length > 0 ? guards : undefined,
    ignored: ignored.length > 0 ? ignored : undefined,
    written: written && written[0] !== String(rule) ? written : undefined,
  };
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

/** Spreads marks to each use of a variable: `(+ ?a:const ?a)` becomes `(+ ?a:const ?a:const)`. `given` and `sorts` add marks. */
function marked(
  domain: Domain,
  parts: Term[],
  given: string[],
  sorts?: Record<string, string>,
): Term[] {
  const written = variablesOf(parts).filter(isConstVariable);
  if (written.length === 0 && given.length === 0 && !sorts) return parts;
  // The two marks may come in either order.
  const split = (atom: string) => {
    const bare = isConstVariable(atom) ? atom.replace(CONST, "") : atom;
    const { name } = domain.reading(bare);
    return { name, pin: bare.slice(name.length) };
  };
  const consts = new Set([...given, ...written.map((atom) => split(atom).name)]);
  const mark = (atom: string) => {
    if (!isVariable(atom)) return atom;
    const { name, pin } = split(atom);
    return `${name}${consts.has(name) ? CONST : ""}${
      pin || (sorts?.[name] ? `:${sorts[name]}` : "")
    }`;
  };
  return parts.map((part) => mapAtoms(part, mark));
}
