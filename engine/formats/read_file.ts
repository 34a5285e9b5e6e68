/**
 * Reads one rule file, and accounts for everything in it that looks like a rule.
 *
 * A reader in `readers/` knows one format and gives drafts, which are syntax with places. This file
 * checks those against the domain. With `Add = +` in a names file,
 * `rw!("zero"; "(Add ?a 0)" => "?a")` becomes the rule `(+ ?a 0) ==> ?a`.
 */

import type { Domain } from "../language/domain.ts";
import { isVariable } from "../language/terms/term.ts";
import { checkpoint } from "../support/checkpoint.ts";
import { attempt, InputError } from "../support/errors.ts";
import { Source } from "../support/source.ts";
import { bindAllows } from "./allow.ts";
import { checkDraft, findAtom, type RuleEntry } from "./check_draft.ts";
import type { GuardContext } from "./guards.ts";
import { Names } from "./names.ts";
import {
  asCode,
  formatOf,
  type InputFormat,
  isForeign,
  rulesInProse,
  unfenced,
} from "./readers/detect.ts";
import {
  type Draft,
  type Found,
  isDraft,
  NotJudged,
  notJudged,
  type Unread,
} from "./readers/draft.ts";
import { parseEgg } from "./readers/from_egg.ts";
import { isOurEgglog, parseEgglog } from "./readers/from_egglog.ts";
import { parseHerbie } from "./readers/from_herbie.ts";
import { parseJson } from "./readers/from_json.ts";
import { parseText } from "./readers/from_text.ts";
import { ownEgglog } from "./readers/own_egglog.ts";
import { operatorsOf } from "./rule_operators.ts";
import { usualNames } from "./vocabulary.ts";

export type { RuleEntry };

/** Something that a file has as a rule. It has `entries`, or a `fault`, or is `setAside`. */
export interface FoundRule {
  line: number;
  column: number;
  /** One, or for `<=>` two, unless they are the same rule. */
  entries: RuleEntry[];
  fault?: Fault;
  /** The operator for which a names file sets it aside. */
  setAside?: string;
  accepted?: boolean;
}

/** Why a rule was not read. */
export interface Fault {
  error: InputError;
  /**
   * - `syntax`: the text is no rule at all.
   * - `mistake`: a rule in our own formats does not fit the domain, as `(min ?a)` does not.
   * - `meaning`: the same in another tool's file, which that tool has accepted. A names line may be missing.
   * - `kind`: it is a kind of rule that we do not read, such as one with several patterns.
   */
  cause: "syntax" | "mistake" | "meaning" | "kind";
}

export interface FileContents {
  /** In the order of the file. */
  rules: FoundRule[];
  /** Blemishes that do no harm. */
  warnings: InputError[];
  /** The `enumo: allow` comments that are on no rule. */
  strayAllows: InputError[];
}

const PARSERS = {
  text: parseText,
  json: parseJson,
  egg: parseEgg,
  egglog: parseEgglog,
  herbie: parseHerbie,
};

/** Throws only if the file as a whole cannot be read. `elsewhere` is as for `parseEgg`. */
export function readFile(
  given: Source,
  names: Names,
  elsewhere?: ReadonlySet<string>,
): FileContents {
  const { domain } = names;
  const code = unfenced(given);
  const format = formatOf(code);
  const whole = asCode(code, format);
  const own = format === "egglog" && isOurEgglog(whole)
    ? ownEgglog(whole, names, (text) => entriesOfText(domain, text))
    : undefined;
  const source = own?.rest ?? whole;
  const drafts = () => draftsOf(source, format, names, elsewhere);
  // A file in the paper's notation, or in Herbie's, marks no variable. In a draft of egglog they are marked.
  const isMarked = format === "egg" || format === "egglog" ||
    (source.text.includes("?") && drafts().filter(isDraft).some(marksVariable));
  const context = contextOf(source, format, names, isMarked);

  const rules: FoundRule[] = [];
  const warnings: InputError[] = [];
  for (const found of [rulesInProse(given, code), drafts()].values().flatMap((all) => all)) {
    checkpoint();
    if (isDraft(found)) warnings.push(...found.warnings ?? []);
    if (found instanceof InputError) rules.push(unplacedRule(found, format));
    else rules.push(ruleOf(found, format, context));
  }
  if (own) {
    for (const entries of own.rules) rules.push({ line: entries[0].line, column: 1, entries });
    rules.sort((a, b) => a.line - b.line);
  }

  const { accepted, stray } = bindAllows(source, format, rules);
  for (const rule of accepted) {
    if (rule.fault?.cause === "syntax") continue;
    for (const one of [rule, ...rule.entries]) one.accepted = true;
  }
  return { rules, warnings, strayAllows: stray };
}

function entriesOfText(domain: Domain, text: string): RuleEntry[] {
  return readFile(new Source(text), new Names(domain)).rules.flatMap(({ entries, fault }) => {
    if (fault) throw fault.error;
    return entries;
  });
}

/** An error that belongs to no rule, such as one of syntax, counts as an unread rule at the error's line. */
function unplacedRule(error: InputError, format: InputFormat): FoundRule {
  const { line = 1, column = 1 } = error.place ?? {};
  const cause = error instanceof NotJudged ? "kind" : format === "egglog" ? "meaning" : "syntax";
  return { line, column, entries: [], fault: { error, cause } };
}

function ruleOf(found: Draft | Unread, format: InputFormat, context: GuardContext): FoundRule {
  const { source, domain, theirs } = context;
  const { line, column } = source.place(found.offset);
  const operators = () => operatorsOf(found, format, context.names === "error");
  const setAside = theirs.setsAside(operators);
  if (setAside !== undefined) return { line, column, entries: [], setAside };

  const checked = isDraft(found) ? attempt(() => checkDraft(found, context)) : found.error;
  if (!(checked instanceof InputError)) return { line, column, entries: checked };
  // To use what the domain leaves out, such as `i32.load` in `wasm`, is no mistake.
  const leftOut = operators().find((name) => Object.hasOwn(domain.spec.leftOut ?? {}, name));
  const error = leftOut ? notJudged(source, found.offset, domain.misuse(leftOut, 0)) : checked;
  const cause = error instanceof NotJudged ? "kind" : isForeign(format) ? "meaning" : "mistake";
  return { line, column, entries: [], fault: { error, cause } };
}

/** What the format's reader finds in a file, before any of it is checked against the domain. */
export function draftsOf(
  source: Source,
  format: InputFormat,
  names: Names,
  elsewhere?: ReadonlySet<string>,
): Generator<Found> {
  const theirs = namesWithin(source, names, format === "egglog");
  return PARSERS[format](source, theirs, elsewhere);
}

function namesWithin(source: Source, names: Names, hasBareVariables: boolean): Names {
  return names.within({ hasBareVariables, refuse: (at, reason) => notJudged(source, at, reason) });
}

function contextOf(
  source: Source,
  format: InputFormat,
  names: Names,
  isMarked: boolean,
): GuardContext {
  const { domain } = names;
  const usual = usualNames(domain, format);
  return {
    source,
    domain,
    theirs: namesWithin(source, names, !isMarked),
    names: isMarked ? "error" : "variable",
    rename(name, arity) {
      const ours = names.rename(name, arity);
      return ours === name && domain.isFree(name) ? usual(name, arity) ?? name : ours;
    },
    hint: (name) =>
      isForeign(format)
        ? `; in a --names file, say what it means with a line "${name} = …", or write "${name} = aside"`
        : "",
  };
}

function marksVariable({ lhs, rhs }: Draft): boolean {
  return Boolean(findAtom(lhs, isVariable) ?? findAtom(rhs, isVariable));
}
