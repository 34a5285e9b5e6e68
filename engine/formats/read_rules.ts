/** Reads rules in any format that we know, recognized by content. */

import type { Domain } from "../language/domain.ts";
import { InputError } from "../support/errors.ts";
import type { Source } from "../support/source.ts";
import { PlainRule } from "../terms/plain_rule.ts";
import type { Syntax } from "../terms/syntax.ts";
import { isVariable, type Term, variablesOf } from "../terms/term.ts";
import { attempt, type Draft } from "./draft.ts";
import { parseEgg } from "./egg.ts";
import { parseHerbie } from "./herbie.ts";
import { parseJson } from "./json.ts";
import { checkTerm, type TermContext } from "./read_terms.ts";
import { parseText } from "./text.ts";

/** A directed rule, and where it was written. */
export interface PlainEntry {
  rule: PlainRule;
  file: string;
  line: number;
}

export interface ReadOptions {
  /** The domain's names for operators and constants that the input calls otherwise. */
  rename?: ReadonlyMap<string, string>;
  /** Takes each malformed rule's error, which is otherwise thrown. */
  onMalformed?(error: InputError): void;
}

type Format = "text" | "json" | "egg" | "herbie";

const PARSERS = { text: parseText, json: parseJson, egg: parseEgg, herbie: parseHerbie };

function formatOf({ text }: Source): Format {
  if (/^\s*(?:\/\/.*\s*)*(\{|\[\s*[{\]])/.test(text.slice(0, 10_000))) return "json";
  if (/^[^\n;#]{0,200}?\(define-rule(s|set)?\*?\s/m.test(text)) return "herbie";
  const macro = /^(?![ \t]*(?:#(?!\[)|;|\/\/)).{0,400}?\b(?:(?:rw|rewrite)!\s*[([{]|Vec<Rewrite<)/m;
  return macro.test(text) ? "egg" : "text";
}

/** The rules as written, repeats included; `<=>` gives two, unless they are the same rule. */
export function readEntries(
  source: Source,
  domain: Domain,
  options: ReadOptions = {},
): PlainEntry[] {
  const format = formatOf(source);
  const drafts: (Draft | InputError)[] = [];
  for (const draft of PARSERS[format](source)) {
    drafts.push(draft);
    if (draft instanceof InputError && !options.onMalformed) break;
  }
  // A file in the paper's notation, or in Herbie's, marks no variable.
  const marked = drafts.some((draft) => !(draft instanceof InputError) && marksVariable(draft));
  const context: TermContext = {
    source,
    domain,
    names: marked || format === "egg" ? "error" : "variable",
    rename: (name, arity) =>
      options.rename?.get(name) ?? (format === "herbie" ? fromHerbie(domain, name, arity) : name),
  };
  return drafts.flatMap((draft) => {
    const rules = draft instanceof InputError ? draft : attempt(() => checkDraft(draft, context));
    if (!(rules instanceof InputError)) {
      const line = source.line((draft as Draft).offset);
      return rules.map((rule) => ({ rule, file: source.name, line }));
    }
    if (!options.onMalformed) throw rules;
    options.onMalformed(rules);
    return [];
  });
}

function fromHerbie(domain: Domain, name: string, arity: number): string {
  return name === "neg" && arity === 1 && !domain.hasOperator(name) ? "-" : name;
}

function findAtom(syntax: Syntax, test: (atom: string) => boolean): Syntax | undefined {
  if ("atom" in syntax) return test(syntax.atom) ? syntax : undefined;
  return syntax.items.values().map((item) => findAtom(item, test)).find((found) => found);
}

export function marksVariable({ lhs, rhs }: Draft): boolean {
  return Boolean(findAtom(lhs, isVariable) ?? findAtom(rhs, isVariable));
}

export function checkDraft(draft: Draft, context: TermContext): PlainRule[] {
  const [lhs, rhs] = [checkTerm(draft.lhs, context), checkTerm(draft.rhs, context)];
  const checkBound = (from: Term, to: Term, syntax: Syntax, reason: string) => {
    const bound = new Set(variablesOf(from));
    const unbound = variablesOf(to).find((variable) => !bound.has(variable));
    if (!unbound) return;
    const atom = findAtom(syntax, (atom) => atom === unbound || `?${atom}` === unbound) ?? syntax;
    throw context.source.error(atom.offset, `${unbound} ${reason}`);
  };
  checkBound(lhs, rhs, draft.rhs, "is on the right side, but not on the left");
  const rule = new PlainRule(lhs, rhs);
  if (!draft.bidirectional) return [rule];
  checkBound(rhs, lhs, draft.lhs, `is only on the left side, so the rule is one-way: write "==>"`);
  return rule.reverse!.key === rule.key ? [rule] : [rule, rule.reverse!];
}
