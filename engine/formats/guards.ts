/** What a rule's guards say, in the domain's terms. */

import type { Domain } from "../language/domain.ts";
import { headOf, itemsOf, type Syntax, termOf } from "../language/terms/syntax.ts";
import {
  CONST,
  isConstVariable,
  isVariable,
  mapAtoms,
  showTerm,
  type Term,
  variablesOf,
} from "../language/terms/term.ts";
import { conjoin, trueConstant } from "../language/truth.ts";
import { attempt, InputError } from "../support/errors.ts";
import type { Source } from "../support/source.ts";
import type { Names } from "./names.ts";
import { checkTerm, type TermContext } from "./read_terms.ts";
import type { Guard } from "./readers/draft.ts";
import { isSizeGuard } from "./readers/from_szalinski.ts";

const EQUALITIES = ["==", "eq", "="];
const CONNECTIVES = { or: ["or", "||", "|", "i32.or"], not: ["not", "!", "i32.eqz"] };

export interface GuardMeaning {
  /** Each with the syntax to blame. */
  conjuncts: [Term, Syntax][];
  /** The variables that must be literals, and those that must be none. */
  consts?: string[];
  nonconsts?: string[];
  /** Variables with their sorts, as in `?x:i32`. */
  pinned?: string[];
}

export function nameOfGuard(guard: Guard): string {
  if ("call" in guard) return guard.call;
  if ("not" in guard) return `!${nameOfGuard(guard.not)}`;
  if ("all" in guard || "any" in guard) {
    return ("all" in guard ? guard.all : guard.any).map(nameOfGuard).join(" or ");
  }
  return "holds" in guard ? headOf(guard.holds)! : "=";
}

export function meaningOf(guard: Guard, context: TermContext, names: Names): GuardMeaning {
  const { domain } = context;
  const own = (part: Guard) => meaningOf(part, context, names);
  if ("all" in guard) return together(guard.all.map(own));
  if ("any" in guard) {
    const branches = guard.any.map(own);
    // If one branch says nothing of values, neither does the whole.
    if (branches.some(({ conjuncts }) => conjuncts.length === 0)) return { conjuncts: [] };
    const [[, syntax]] = branches[0].conjuncts;
    return {
      conjuncts: [[
        branches.map((branch) => joined(domain, branch)).reduce((
          a,
          b,
        ) => [connective("or", syntax, context), a, b]),
        syntax,
      ]],
    };
  }
  if ("not" in guard) {
    const inner = own(guard.not);
    const { conjuncts, consts = [], nonconsts = [], pinned = [] } = inner;
    const marks = consts.length + nonconsts.length + pinned.length +
      variablesOf(conjuncts.map(([term]) => term)).filter(isConstVariable).length;
    if (conjuncts.length === 0 && marks === 1) {
      return { conjuncts, consts: nonconsts, nonconsts: consts };
    }
    // A test that also asks for a literal fails on any other term, whatever its value.
    if (conjuncts.length === 0 || marks > 0) return { conjuncts: [] };
    return {
      conjuncts: [[
        [connective("not", conjuncts[0][1], context), joined(domain, inner)],
        conjuncts[0][1],
      ]],
    };
  }
  if ("equal" in guard) {
    return { conjuncts: [equality(guard.equal.map((side) => names.rewritten(side)), context)] };
  }
  if ("call" in guard) return call(guard.call, guard.args, guard.offset, context, names);
  const { holds } = guard;
  const [name, args] = [headOf(holds) ?? "", itemsOf(holds).slice(1)];
  const isCall = "items" in holds && !holds.isOwn && domain.isFree(name) &&
    names.expand(name, args);
  return isCall
    ? call(name, args, holds.offset, context, names)
    : { conjuncts: [[checkTerm(names.rewritten(holds), context), holds]] };
}

export function together(meanings: readonly GuardMeaning[]): Required<GuardMeaning> {
  const all = <K extends keyof GuardMeaning>(key: K) =>
    meanings.flatMap((meaning): unknown[] => meaning[key] ?? []) as Required<GuardMeaning>[K];
  return {
    conjuncts: all("conjuncts"),
    consts: all("consts"),
    nonconsts: all("nonconsts"),
    pinned: all("pinned"),
  };
}

/** Marks say nothing of the whole rule from within one branch. */
function joined(domain: Domain, { conjuncts }: GuardMeaning): Term {
  return conjoin(
    domain,
    conjuncts.map(([term]) => mapAtoms(term, (atom) => atom.replace(CONST, ""))),
  )!;
}

function connective(
  kind: keyof typeof CONNECTIVES,
  { offset }: Syntax,
  { source, domain }: TermContext,
): string {
  const found = [...CONNECTIVES[kind], ...domain.sorts[0].spec.values?.length === 2 ? ["~"] : []]
    .find((name) => domain.operator(name, kind === "or" ? 2 : 1));
  if (!found) throw source.error(offset, `${domain.name} has no operator that says "${kind}"`);
  return found;
}

export function equality(sides: Syntax[], context: TermContext): [Term, Syntax] {
  const { source, domain } = context;
  const [a, b] = sides.map((side) => checkTerm(side, context));
  const isTrue = (constant: Term, other: Term) => {
    const resolved = attempt(() => domain.resolve([], [other, constant]));
    return !(resolved instanceof InputError) && trueConstant(domain, resolved[0]) === resolved[1];
  };
  if (isTrue(b, a)) return [a, sides[0]];
  if (isTrue(a, b)) return [b, sides[1]];
  const { offset } = sides[0];
  const equals = equalsOf(domain, source, offset);
  return [[equals, a, b], { offset, items: [{ offset, atom: equals }, ...sides] }];
}

export function equalsOf(domain: Domain, source: Source, offset: number): string {
  const equals = EQUALITIES.find((name) => domain.operator(name, 2));
  if (!equals) {
    throw source.error(offset, `${domain.name} has no operator that says that two terms are equal`);
  }
  return equals;
}

function call(
  name: string,
  args: Syntax[],
  offset: number,
  context: TermContext,
  names: Names,
): GuardMeaning {
  const { source, domain } = context;
  const expansion = names.expand(name, args);
  if (expansion) {
    const terms = expansion.conjuncts.map((
      syntax,
    ): [Term, Syntax] => [checkTerm(syntax, context), syntax]);
    // A condition that is only a variable with marks gives it those.
    const { pins = [], tests = [] } = Object.groupBy(
      terms,
      ([term]) => isVariable(term) && term.includes(":") ? "pins" : "tests",
    );
    return { ...expansion, conjuncts: tests, pinned: pins.map(([term]) => term as string) };
  }
  if (isSizeGuard(domain, name)) return { conjuncts: [] };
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
