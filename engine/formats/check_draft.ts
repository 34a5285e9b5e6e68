/** Checks what a reader found against a domain, and makes rules of it. */

import type { Domain } from "../language/domain.ts";
import { goalFromMarked, nameOfVariable } from "../language/instances.ts";
import { PlainRule } from "../language/terms/plain_rule.ts";
import { headOf, itemsOf, type Syntax, syntaxOf, termOf } from "../language/terms/syntax.ts";
import {
  CONST,
  isConstVariable,
  isVariable,
  mapAtoms,
  NONCONST,
  showTerm,
  type Term,
  variablesOf,
} from "../language/terms/term.ts";
import { conjoin, trueConstant } from "../language/truth.ts";
import { typings } from "../language/typing.ts";
import { attempt, InputError } from "../support/errors.ts";
import type { Names } from "./names.ts";
import { checkTerm, placingSorts, type TermContext } from "./read_terms.ts";
import type { Draft, Guard } from "./readers/draft.ts";
import { isSizeGuard } from "./readers/from_szalinski.ts";

const EQUALITIES = ["==", "eq", "="];

/** What a draft says. */
export interface Checked {
  /** One rule, or for `<=>` two, unless they are the same. */
  rules: PlainRule[];
  /** The Rust text of the guards that say nothing of values. */
  guards?: string[];
  /** The names of the guards of which nothing is known. */
  ignored?: string[];
}

/** What a guard says, in the domain's terms. */
interface Meaning {
  /** Each with the syntax to blame. */
  conjuncts: [Term, Syntax][];
  consts?: string[];
  nonconsts?: string[];
}

export function findAtom(syntax: Syntax, test: (atom: string) => boolean): Syntax | undefined {
  if ("atom" in syntax) return test(syntax.atom) ? syntax : undefined;
  return syntax.items.values().map((item) => findAtom(item, test)).find((found) => found);
}

export function checkDraft(draft: Draft, context: TermContext, names: Names): Checked {
  const { source, domain } = context;
  const nonconsts = new Set<string>();
  const unmarked = (syntax: Syntax): Syntax => {
    if ("items" in syntax) return { ...syntax, items: syntax.items.map(unmarked) };
    if (!isVariable(syntax.atom) || !syntax.atom.includes(NONCONST)) return syntax;
    nonconsts.add(syntax.atom.split(":")[0]);
    return { ...syntax, atom: syntax.atom.replace(NONCONST, "") };
  };
  const written = [draft.lhs, draft.rhs].map((side) => checkTerm(unmarked(side), context));
  const meanings = (draft.guards ?? []).map((guard) => ({
    guard,
    ...meaningOf(guard, context, names),
  }));
  const conjuncts = meanings.flatMap(({ conjuncts }) => conjuncts);
  const syntaxes = [draft.lhs, draft.rhs, ...conjuncts.map(([, syntax]) => syntax)];
  const consts = [...draft.consts ?? [], ...meanings.flatMap(({ consts = [] }) => consts)];
  const parts = marked(
    domain,
    [...written, ...conjuncts.map(([term]) => term)],
    consts,
    draft.sorts,
  );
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
  const rule = PlainRule.from({
    ...goalFromMarked(domain, condition === undefined ? sides : [...sides, condition]),
    nonconsts: [...nonconsts.union(new Set(meanings.flatMap(({ nonconsts = [] }) => nonconsts)))],
  });
  const both = rule.nonconsts.find((variable) => rule.consts.includes(variable));
  if (both) throw source.error(draft.lhs.offset, `${both} cannot be both a literal and none`);
  const ignored = meanings.filter(({ conjuncts, consts = [], nonconsts = [] }) =>
    conjuncts.length + consts.length + nonconsts.length === 0
  )
    .map(({ guard }) =>
      "call" in guard ? guard.call : "holds" in guard ? headOf(guard.holds)! : "="
    );
  const guards = meanings.flatMap(({ guard, conjuncts }) =>
    conjuncts.length === 0 && "rust" in guard ? guard.rust ?? [] : []
  );
  return {
    rules: draft.bidirectional && rule.reverse!.key !== rule.key ? [rule, rule.reverse!] : [rule],
    guards: guards.length > 0 ? guards : undefined,
    ignored: ignored.length > 0 ? ignored : undefined,
  };
}

/** The parts with the given sorts pinned, and with `:const` at every use of a variable that has it at one. */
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

function meaningOf(guard: Guard, context: TermContext, names: Names): Meaning {
  if ("equal" in guard) return { conjuncts: [equality(guard.equal, context)] };
  if ("call" in guard) return call(guard.call, guard.args, guard.offset, context, names);
  const { holds } = guard;
  const [name, args] = [headOf(holds) ?? "", itemsOf(holds).slice(1)];
  const isCall = "items" in holds && context.domain.isFree(name) &&
    names.expand(name, args.map(termOf));
  return isCall
    ? call(name, args, holds.offset, context, names)
    : { conjuncts: [[checkTerm(holds, context), holds]] };
}

function equality(sides: [Syntax, Syntax], context: TermContext): [Term, Syntax] {
  const { source, domain } = context;
  const [a, b] = sides.map((side) => checkTerm(side, context));
  const isTrue = (constant: Term, other: Term) => {
    const resolved = attempt(() => domain.resolve([], [other, constant]));
    return !(resolved instanceof InputError) && trueConstant(domain, resolved[0]) === resolved[1];
  };
  if (isTrue(b, a)) return [a, sides[0]];
  if (isTrue(a, b)) return [b, sides[1]];
  const { offset } = sides[0];
  const equals = EQUALITIES.find((name) => domain.operator(name, 2));
  if (!equals) {
    throw source.error(offset, `${domain.name} has no operator that says that two terms are equal`);
  }
  return [[equals, a, b], { offset, items: [{ offset, atom: equals }, ...sides] }];
}

function call(
  name: string,
  syntaxes: Syntax[],
  offset: number,
  context: TermContext,
  names: Names,
): Meaning {
  const { source, domain } = context;
  const args = syntaxes.map((syntax) => {
    const term = attempt(() => checkTerm(syntax, context));
    return term instanceof InputError ? termOf(syntax) : term;
  });
  const expansion = names.expand(name, args);
  if (expansion) {
    const conjuncts = expansion.conjuncts.map((term) => syntaxOf(term, offset))
      .map((
        syntax,
      ): [Term, Syntax] => [checkTerm(syntax, { ...context, rename: undefined }), syntax]);
    return { ...expansion, conjuncts };
  }
  if (isSizeGuard(domain, name)) return { conjuncts: [] };
  const parameters = args.map((arg, i) =>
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
