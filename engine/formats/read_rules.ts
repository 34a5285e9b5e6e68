/**
 * Rule files, in and out. In goes a file in any format that we know, and a domain. Out come the
 * file's rules, each with its line, and an error for each one that could not be read.
 *
 * A reader in `readers/` knows one format and gives drafts, which are syntax with places. This file
 * checks those against the domain. With `Add = +` in a names file,
 * `rw!("zero"; "(Add ?a 0)" => "?a")` becomes the rule `(+ ?a 0) ==> ?a`. `write_rules.ts` and
 * `writers/` go the other way.
 */

import type { Domain } from "../language/domain.ts";
import { goalOf } from "../language/instances.ts";
import { conjoin, trueConstant } from "../language/truth.ts";
import { typings } from "../language/typing.ts";
import { checkpoint } from "../support/checkpoint.ts";
import { InputError } from "../support/errors.ts";
import type { Source } from "../support/source.ts";
import { PlainRule } from "../terms/plain_rule.ts";
import { headOf, itemsOf, type Syntax, syntaxOf, termOf } from "../terms/syntax.ts";
import { isVariable, mapAtoms, showTerm, type Term, variablesOf } from "../terms/term.ts";
import { Names } from "./names.ts";
import { checkTerm, placingSorts, type TermContext } from "./read_terms.ts";
import { formatOf, type InputFormat, unfenced } from "./readers/detect.ts";
import { attempt, type Draft, type Found, type Guard, Notice } from "./readers/draft.ts";
import { parseEgg } from "./readers/from_egg.ts";
import { parseEgglog } from "./readers/from_egglog.ts";
import { parseHerbie } from "./readers/from_herbie.ts";
import { parseJson } from "./readers/from_json.ts";
import { parseText } from "./readers/from_text.ts";
import { constructorNames, herbieNames } from "./vocabulary.ts";

/** A directed rule, and where it was written. */
export interface PlainEntry {
  rule: PlainRule;
  /** Its name in the file, if it has one. */
  name?: string;
  file: string;
  line: number;
}

export interface ReadOptions {
  /** What the file's own names for operators and conditions mean. */
  names?: Names;
  /** In place of `names`, if only operators have other names. */
  rename?: ReadonlyMap<string, string>;
  /** Takes each malformed rule's error, which is otherwise thrown. */
  onMalformed?(error: InputError): void;
  /** Takes each thing that looks like a rule and is of a kind that we do not read. */
  onLeftOut?(error: InputError): void;
  /** Takes each blemish that does no harm. */
  onWarning?(error: InputError): void;
}

const PARSERS: Record<InputFormat, (source: Source, domain: Domain) => Generator<Found>> = {
  text: parseText,
  json: parseJson,
  egg: parseEgg,
  egglog: parseEgglog,
  herbie: parseHerbie,
};

const EQUALITIES = ["==", "eq", "="];

/** The rules as written, repeats included; `<=>` gives two, unless they are the same rule. */
export function readEntries(
  given: Source,
  domain: Domain,
  options: ReadOptions = {},
): PlainEntry[] {
  const {
    names = new Names(domain, options.rename),
    onMalformed,
    onLeftOut = onMalformed,
    onWarning,
  } = options;
  const source = unfenced(given);
  const format = formatOf(source);
  const drafts = () => PARSERS[format](source, domain);
  // A file in the paper's notation, or in Herbie's, marks no variable.
  const marked = format === "egg" || format === "egglog" ||
    (source.text.includes("?") &&
      drafts().some((draft) => !(draft instanceof InputError) && marksVariable(draft)));
  const usual = usualNames(domain, format);
  const context: TermContext = {
    source,
    domain,
    names: marked ? "error" : "variable",
    rename(name, arity) {
      const ours = names.rename(name, arity);
      return ours === name && domain.isFree(name) ? usual(name, arity) ?? name : ours;
    },
    hint: (name) =>
      format === "text" || format === "json"
        ? ""
        : `; say what it means with a line "${name} = …" in a --names file`,
  };
  const entries: PlainEntry[] = [];
  for (const draft of drafts()) {
    checkpoint();
    const rules = draft instanceof InputError
      ? draft
      : attempt(() => checkDraft(draft, context, names));
    if (!(rules instanceof InputError)) {
      const { offset, name } = draft as Draft;
      for (const rule of rules) {
        entries.push({ rule, name, file: source.name, line: source.line(offset) });
      }
    } else if (rules instanceof Notice && !rules.leftOut) onWarning?.(rules);
    else {
      const report = rules instanceof Notice ? onLeftOut : onMalformed;
      if (!report) throw rules;
      report(rules);
    }
  }
  return entries;
}

/** The domain's name for what a format usually calls an operator. */
function usualNames(
  domain: Domain,
  format: InputFormat,
): (name: string, arity: number) => string | undefined {
  if (format === "herbie") return (name, arity) => new Map(herbieNames(domain, arity)).get(name);
  const words = new Map(
    format === "egglog"
      ? constructorNames(domain).entries().map(([op, word]) => [word, op.name])
      : [],
  );
  return (name) => words.get(name);
}

function findAtom(syntax: Syntax, test: (atom: string) => boolean): Syntax | undefined {
  if ("atom" in syntax) return test(syntax.atom) ? syntax : undefined;
  return syntax.items.values().map((item) => findAtom(item, test)).find((found) => found);
}

function marksVariable({ lhs, rhs }: Draft): boolean {
  return Boolean(findAtom(lhs, isVariable) ?? findAtom(rhs, isVariable));
}

function checkDraft(draft: Draft, context: TermContext, names: Names): PlainRule[] {
  const { source, domain } = context;
  const pin = (atom: string) => draft.sorts?.[atom] ? `${atom}:${draft.sorts[atom]}` : atom;
  const sides = [draft.lhs, draft.rhs].map((side) => mapAtoms(checkTerm(side, context), pin));
  const guards = (draft.guards ?? []).flatMap((guard) => conjuncts(guard, context, names));
  const [parts, syntaxes] = [[...sides, ...guards.map(([term]) => term)], [
    draft.lhs,
    draft.rhs,
    ...guards.map(([, syntax]) => syntax),
  ]];
  const checkBound = (from: number, to: number, reason: string) => {
    const [bound, used] = [from, to].map((i) =>
      variablesOf(parts[i]).map((v) => domain.leaf(v).name)
    );
    const unbound = used.find((variable) => !bound.includes(variable));
    if (!unbound) return;
    const atom = findAtom(
      syntaxes[to],
      (atom) => [unbound, unbound.slice(1)].includes(domain.leaf(atom).name),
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
  if (domain.spec.sorts || guards.length > 0) {
    placingSorts(source, syntaxes, () => typings(domain, sides, parts.slice(2)));
  }
  const condition = attempt(() => conjoin(domain, parts.slice(2)));
  if (condition instanceof InputError) throw source.error(syntaxes[3].offset, condition.reason);
  const rule = PlainRule.from(
    goalOf(domain, condition === undefined ? sides : [...sides, condition]),
  );
  return draft.bidirectional && rule.reverse!.key !== rule.key ? [rule, rule.reverse!] : [rule];
}

/** What a guard says, in the domain's terms, each with the syntax to blame. */
function conjuncts(guard: Guard, context: TermContext, names: Names): [Term, Syntax][] {
  const { source, domain } = context;
  if ("holds" in guard) {
    const call = headOf(guard.holds) ?? "";
    const isCall = "items" in guard.holds && domain.isFree(call) &&
      names.expand(call, itemsOf(guard.holds).slice(1).map(termOf));
    if (!isCall) return [[checkTerm(guard.holds, context), guard.holds]];
    guard = { call, args: itemsOf(guard.holds).slice(1), offset: guard.holds.offset };
  }
  if ("equal" in guard) {
    const [a, b] = guard.equal.map((side) => checkTerm(side, context));
    const isTrue = (constant: Term, other: Term) =>
      domain.truthSort && typeof constant === "string" &&
      domain.leaf(constant).name === domain.leaf(trueConstant(domain, other) ?? "").name;
    if (isTrue(b, a) || isTrue(a, b)) {
      return [isTrue(b, a) ? [a, guard.equal[0]] : [b, guard.equal[1]]];
    }
    const { offset } = guard.equal[0];
    const equals = EQUALITIES.find((name) => domain.operator(name, 2));
    if (!equals) {
      throw source.error(
        offset,
        `${domain.name} has no operator that says that two terms are equal`,
      );
    }
    return [[[equals, a, b], { offset, items: [{ offset, atom: equals }, ...guard.equal] }]];
  }
  const { call, offset } = guard;
  const args = guard.args.map((arg) => attempt(() => checkTerm(arg, context))).map((term, i) =>
    term instanceof InputError ? termOf(guard.args[i]) : term
  );
  // Szalinski's guard asks for no more than a language of solids takes for granted.
  const expanded = names.expand(call, args) ??
    (call === "is_pos" && !domain.truthSort && domain.hasOperator("Scale") ? [] : undefined);
  if (expanded) {
    return expanded.map((
      term,
    ) => [
      checkTerm(syntaxOf(term, offset), { ...context, rename: undefined }),
      syntaxOf(term, offset),
    ]);
  }
  const parameters = args.map((arg, i) =>
    variablesOf(arg).length > 0 ? `?${"xyz"[i] ?? `x${i}`}` : showTerm(arg)
  );
  throw source.error(
    offset,
    `the condition ${call} has no meaning yet; in a --names file, add the line "${call}(${
      parameters.join(", ")
    }) = CONDITION", ` +
      `or "${call} = true" if it says nothing of values`,
  );
}
