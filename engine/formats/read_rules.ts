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
import type { PlainRule } from "../language/terms/plain_rule.ts";
import { termOf } from "../language/terms/syntax.ts";
import { isVariable, subterms } from "../language/terms/term.ts";
import { checkpoint } from "../support/checkpoint.ts";
import { attempt, InputError } from "../support/errors.ts";
import { Source } from "../support/source.ts";
import { checkDraft, type Checked, findAtom } from "./check_draft.ts";
import { Names } from "./names.ts";
import type { TermContext } from "./read_terms.ts";
import { formatOf, type InputFormat, rulesInProse, unfenced } from "./readers/detect.ts";
import { type Draft, type Found, Notice, notJudged } from "./readers/draft.ts";
import { parseEgg } from "./readers/from_egg.ts";
import { isOurEgglog, parseEgglog } from "./readers/from_egglog.ts";
import { parseHerbie } from "./readers/from_herbie.ts";
import { parseJson } from "./readers/from_json.ts";
import { parseText } from "./readers/from_text.ts";
import { ownEgglog } from "./readers/own_egglog.ts";
import { constructorNames, herbieNames } from "./vocabulary.ts";

/** A directed rule, and where it was written. */
export interface PlainEntry {
  rule: PlainRule;
  /** Its name in the file, if it has one. */
  name?: string;
  file: string;
  line: number;
  /** The Rust text of its guards that say nothing of values. */
  guards?: string[];
  /** The names of its guards of which nothing is known. */
  ignored?: string[];
  /** The variables that its tool gives only 64-bit integers, whatever the domain's values are. */
  integers?: string[];
  /** As its author wrote it, if a names file has changed more than its operators' names. */
  written?: string;
  /** Whether it only stands for an implication, such as one of an analysis. */
  isImplication?: boolean;
  /** Whether a comment beside it says that it is known to be false. */
  accepted?: boolean;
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

const PARSERS: Record<
  InputFormat,
  (source: Source, domain: Domain, names: Names) => Generator<Found>
> = {
  text: parseText,
  json: parseJson,
  egg: parseEgg,
  egglog: parseEgglog,
  herbie: parseHerbie,
};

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
  const whole = unfenced(given);
  const format = formatOf(whole);
  const own = format === "egglog" && isOurEgglog(whole)
    ? ownEgglog(whole, domain, names, (text) => readEntries(new Source(text), domain))
    : undefined;
  const source = own?.rest ?? whole;
  const { drafts, contextFor } = draftsOf(source, format, domain, names);
  const context = contextFor(names);
  const isForeign = format !== "text" && format !== "json";
  // To use what the domain leaves out is no mistake.
  const orLeftOut = (found: Checked | InputError, { lhs, rhs, offset }: Draft) => {
    const name = found instanceof InputError &&
      subterms([termOf(lhs), termOf(rhs)]).map((part) => part[0]).find((head) =>
        typeof head === "string" && Object.hasOwn(domain.spec.leftOut ?? {}, head)
      );
    return name ? notJudged(source, offset, domain.misuse(name as string, 0)) : found;
  };
  const entries: PlainEntry[] = [];
  const faults: { error: InputError; isOurLack: boolean }[] = [];
  for (const draft of [rulesInProse(given, whole), drafts()].values().flatMap((all) => all)) {
    checkpoint();
    const found = draft instanceof InputError
      ? draft
      : orLeftOut(attempt(() => checkDraft(draft, context, names)), draft);
    if (!(found instanceof InputError)) {
      const { offset, name, integers, isImplication } = draft as Draft;
      const about = { name, file: source.name, line: source.line(offset) };
      const more = {
        ...found.guards && { guards: found.guards },
        ...found.ignored && { ignored: found.ignored },
        ...integers?.length && { integers },
        ...isImplication && { isImplication },
        ...isAccepted(source, offset) && { accepted: true },
      };
      for (const [i, rule] of found.rules.entries()) {
        entries.push({
          rule,
          ...about,
          ...more,
          ...found.written && { written: found.written[i] },
        });
      }
    } else if (found instanceof Notice && !found.leftOut) onWarning?.(found);
    // Another tool has accepted its own file, so what we cannot make out there is our lack, and no mistake.
    else if (!isForeign && !(found instanceof Notice)) (onMalformed ?? fail)(found);
    else {faults.push({
        error: found,
        isOurLack: isForeign && (found !== draft || format === "egglog"),
      });}
  }
  // If nothing at all was read, the domain or the names are more likely wrong.
  const hasRules = entries.length > 0 || Boolean(own?.entries.length);
  for (const { error, isOurLack } of faults) {
    const isLeftOut = error instanceof Notice || (isOurLack && hasRules);
    const report = (isLeftOut ? onLeftOut : onMalformed) ?? fail;
    report(
      isLeftOut && !(error instanceof Notice)
        ? new InputError(`not judged: ${error.reason}`, error.place)
        : error,
    );
  }
  if (!own) return entries;
  return [...entries, ...own.entries.map((entry) => ({ ...entry, file: source.name }))].sort((
    a,
    b,
  ) => a.line - b.line);
}

/** A file's drafts, and how their terms are checked under some names. */
export function draftsOf(
  source: Source,
  format: InputFormat,
  domain: Domain,
  given: Names,
): { drafts(): Generator<Found>; contextFor(names: Names): TermContext } {
  const drafts = () => PARSERS[format](source, domain, given);
  // A file in the paper's notation, or in Herbie's, marks no variable.
  const marked = format === "egg" || format === "egglog" ||
    (source.text.includes("?") &&
      drafts().some((draft) => !(draft instanceof InputError) && marksVariable(draft)));
  const usual = usualNames(domain, format);
  const contextFor = (names: Names): TermContext => ({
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
  });
  return { drafts, contextFor };
}

/** Whether `enumo: allow` stands in a comment on a rule's first line, or on a line of its own just above. */
function isAccepted(source: Source, offset: number): boolean {
  const mark = String.raw`(\/\/|\/\*|#|;).*\benumo: *allow\b`;
  const { text, column } = source.place(offset);
  const above = offset >= column ? source.place(offset - column).text : "";
  return (text.includes("enumo:") && new RegExp(mark).test(text)) ||
    (above.includes("enumo:") && new RegExp(String.raw`^\s*${mark}`).test(above));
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

function marksVariable({ lhs, rhs }: Draft): boolean {
  return Boolean(findAtom(lhs, isVariable) ?? findAtom(rhs, isVariable));
}

function fail(error: InputError): never {
  throw error;
}
