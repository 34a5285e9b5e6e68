/**
 * What a rule's guards say, in the domain's terms. A meaning may say less than its guard does, since a
 * rule that is valid under a weaker condition is valid under the real one. That does not survive a
 * negation: if `is_cheap` counts as true, `!is_cheap` must not count as false. So a negation is moved
 * inward to the single calls, and only a call whose whole meaning is known is negated.
 */

import type { Domain } from "../language/domain.ts";
import { type Expr, isLiteral, subtermsOf } from "../language/expr.ts";
import { apply } from "../language/operator.ts";
import { canLackValue } from "../language/properties.ts";
import { UNSURE } from "../language/spec.ts";
import { headOf, itemsOf, type Syntax, termOf } from "../language/terms/syntax.ts";
import {
  CONST,
  isConstVariable,
  mapAtoms,
  NONCONST,
  showTerm,
  type Term,
  variablesOf,
} from "../language/terms/term.ts";
import { conjoin, trueConstant } from "../language/truth.ts";
import { attempt, InputError } from "../support/errors.ts";
import type { Names } from "./names.ts";
import { isMark, isTestForLiteral } from "./names/conditions.ts";
import { checkTerm, type TermContext } from "./read_terms.ts";
import { type Guard, notJudged, type Test } from "./readers/draft.ts";
import { isSizeGuard } from "./readers/from_szalinski.ts";
import { connectiveOf } from "./vocabulary.ts";

export interface GuardContext extends TermContext {
  /** What the file's own names mean. */
  theirs: Names;
}

export interface GuardMeaning {
  /** The conditions, each with the syntax that an error about it points at. */
  conjuncts: [Term, Syntax][];
  /** Variables with their marks, as in `?x:const`, `?x:nonconst` and `?x:i32`. */
  marks: string[];
  /** The calls of which nothing is known. With any, the rule may not fire though the rest holds. */
  ignored: string[];
}

/** A guard without its connectives. */
export function testsIn(guard: Guard): Test[] {
  if ("not" in guard) return testsIn(guard.not);
  if ("all" in guard) return guard.all.flatMap(testsIn);
  return "any" in guard ? guard.any.flatMap(testsIn) : [guard];
}

/** The terms in a test, with a call as one. */
export function syntaxesOf(test: Test): Syntax[] {
  if ("holds" in test) return [test.holds];
  if ("equal" in test) return test.equal;
  const { call, args, offset } = test;
  return [{ offset, items: [{ offset, atom: call }, ...args] }];
}

const NOTHING: GuardMeaning = { conjuncts: [], marks: [], ignored: [] };
const nothingKnownOf = (...ignored: string[]): GuardMeaning => ({ ...NOTHING, ignored });
const saying = (conjunct: [Term, Syntax]): GuardMeaning => ({ ...NOTHING, conjuncts: [conjunct] });

export function meaningOf(guard: Guard, context: GuardContext): GuardMeaning {
  const { domain, theirs: names } = context;
  const own = (part: Guard) => meaningOf(part, context);
  if ("all" in guard) return together(guard.all.map(own));
  if ("any" in guard) return either(guard.any.map(own), context);
  if ("not" in guard) return meaningOfNegation(guard.not, context);
  if ("equal" in guard) {
    return saying(
      equality(guard.equal.map((side) => names.rewritten(side, { isSide: true })), context),
    );
  }
  if ("call" in guard) return call(guard.call, guard.args, guard.offset, context);
  const { holds } = guard;
  const [name, args] = [headOf(holds) ?? "", itemsOf(holds).slice(1)];
  const isCall = "items" in holds && !holds.isOwn && domain.isFree(name) &&
    names.expand(name, args);
  return isCall
    ? call(name, args, holds.offset, context)
    : saying([checkTerm(names.rewritten(holds), context), holds]);
}

function either(branches: GuardMeaning[], context: TermContext): GuardMeaning {
  if (branches.length === 1) return branches[0];
  const { ignored } = together(branches);
  // If one branch says nothing of values, neither does the whole.
  if (branches.length === 0 || branches.some(({ conjuncts }) => conjuncts.length === 0)) {
    return ignored.length > 0 ? nothingKnownOf(...ignored) : nothingKnownOf("||");
  }
  const [[, syntax]] = branches[0].conjuncts;
  const or = connective("or", syntax, context);
  const terms = branches.map((branch) => joined(context.domain, branch));
  return { ...saying([terms.reduce((a, b) => [or, a, b]), syntax]), ignored };
}

/** What is known where a guard fails. */
function meaningOfNegation(guard: Guard, context: GuardContext): GuardMeaning {
  const negated = (part: Guard) => meaningOfNegation(part, context);
  if ("not" in guard) return meaningOf(guard.not, context);
  if ("all" in guard) return either(guard.all.map(negated), context);
  if ("any" in guard) return together(guard.any.map(negated));
  if ("call" in guard && context.theirs.defines(`!${guard.call}`)) {
    return call(`!${guard.call}`, guard.args, guard.offset, context);
  }
  const meaning = meaningOf(guard, context);
  const { conjuncts, marks } = meaning;
  const name = "call" in guard ? guard.call : "holds" in guard ? headOf(guard.holds) : "=";
  const isOfLiteral = "call" in guard && isTestForLiteral(guard.call) && guard.args.length === 1;
  if (isOfLiteral && marks.length === 1 && marks[0].endsWith(CONST)) {
    return { ...NOTHING, marks: [marks[0].replace(CONST, NONCONST)] };
  }
  // `(!= ?x:const 0)` also fails on a term that is no literal, whatever its value. Terms in different
  // e-classes may still have the same value.
  const asksForMore = marks.length > 0 || "equal" in guard ||
    variablesOf(conjuncts.map(([term]) => term)).some(isConstVariable);
  if (conjuncts.length === 0 || asksForMore) return nothingKnownOf(`!${name}`);

  const [[, syntax]] = conjuncts;
  const negation = [connective("not", syntax, context), joined(context.domain, meaning)];
  if (!holdsWhereOperandFails(context.domain, negation)) {
    throw notJudged(
      context.source,
      syntax.offset,
      `the condition ${name} may be neither true nor false; in a --names file, say what is known where it fails, with a line "!${name}(…) = CONDITION"`,
    );
  }
  return saying([negation, syntax]);
}

/** `(not (> ?x 0))` does not hold where `?x` is SQL's NULL, nor `(not (> (/ 1 ?x) 0))` where it is 0. */
function holdsWhereOperandFails(domain: Domain, negation: Term): boolean {
  const typed = attempt(() => domain.resolveAll([], [negation]));
  // A fault of sorts is reported later, with its place.
  if (typed instanceof InputError) return true;
  return typed.every(([not]) => {
    const [{ sort }] = not.args;
    const flips = (value: unknown) =>
      not.sort.truthOf(apply(not.operator!, [value])) !== sort.truthOf(value);
    const isTotal = subtermsOf(not).every(({ operator }) =>
      !operator || !canLackValue(domain, operator)
    );
    return isTotal && (sort.spec.values ?? sort.corners).every(flips);
  });
}

export function together(meanings: readonly GuardMeaning[]): GuardMeaning {
  return {
    conjuncts: meanings.flatMap(({ conjuncts }) => conjuncts),
    marks: meanings.flatMap(({ marks }) => marks),
    ignored: meanings.flatMap(({ ignored }) => ignored),
  };
}

/** The conjuncts as one term. `:const` is dropped, since in one branch of `||` it does not restrict the whole rule. */
function joined(domain: Domain, { conjuncts }: GuardMeaning): Term {
  return conjoin(
    domain,
    conjuncts.map(([term]) => mapAtoms(term, (atom) => atom.replace(CONST, ""))),
  )!;
}

function connective(
  kind: "or" | "not",
  { offset }: Syntax,
  { source, domain }: TermContext,
): string {
  const found = connectiveOf(domain, kind, kind === "or" ? 2 : 1);
  if (!found) throw source.error(offset, `${domain.name} has no operator that says "${kind}"`);
  return found;
}

function equality(sides: Syntax[], context: TermContext): [Term, Syntax] {
  const { domain } = context;
  const [a, b] = sides.map((side) => checkTerm(side, context));
  const isTrue = (constant: Term, other: Term) => {
    const resolved = attempt(() => domain.resolve([], [other, constant]));
    return !(resolved instanceof InputError) && trueConstant(domain, resolved[0]) === resolved[1];
  };
  if (isTrue(b, a)) return [a, sides[0]];
  if (isTrue(a, b)) return [b, sides[1]];
  const { offset } = sides[0];
  const equals = equalsOf(context, offset, [a, b]);
  return [[equals, a, b], { offset, items: [{ offset, atom: equals }, ...sides] }];
}

/** The operator that says that two terms have the same value. Throws if the domain has none for their sort. */
export function equalsOf({ domain, source }: TermContext, offset: number, sides: Term[]): string {
  const equals = connectiveOf(domain, "=", 2);
  if (!equals) {
    throw source.error(offset, `${domain.name} has no operator that says that two terms are equal`);
  }
  const typed = attempt(() => domain.resolveAll([], [[equals, ...sides]]));
  // A fault of sorts is reported later, with its place.
  if (typed instanceof InputError || typed.every(([test]) => isReflexive(test))) return equals;
  throw notJudged(
    source,
    offset,
    `it needs two terms to be the same, and ${equals} does not hold of every value and itself`,
  );
}

/** A NaN is not `==` to itself, and SQL's NULL is not `=` to itself. Comparing with `0` meets neither. */
function isReflexive({ operator, args, sort }: Expr): boolean {
  const literal = args.find(isLiteral);
  return (literal ? [literal.value] : args[0].sort.corners).every((value) => {
    const result = apply(operator!, [value, value]);
    return result === UNSURE || sort.truthOf(result);
  });
}

function call(name: string, args: Syntax[], offset: number, context: GuardContext): GuardMeaning {
  const { source, domain, theirs } = context;
  const conditions = theirs.expand(name, args) ?? (isSizeGuard(domain, name) ? [] : undefined);
  if (conditions?.length === 0) return nothingKnownOf(name);
  if (conditions) {
    return together(
      conditions.map((one) =>
        isMark(one) ? { ...NOTHING, marks: [one.atom] } : saying([checkTerm(one, context), one])
      ),
    );
  }
  const parameters = args.map(termOf).map((arg, i) =>
    variablesOf(arg).length > 0 ? `?${"xyz"[i] ?? `x${i}`}` : showTerm(arg)
  );
  throw source.error(
    offset,
    `the condition ${name} has no meaning yet; in a --names file, add the line "${name}(${
      parameters.join(", ")
    }) = CONDITION", ` +
      `or "${name} = const" if it asks for literals, or "${name} = true" if it says nothing of values`,
  );
}
