/** Writes rules in the formats that other tools read. */

import { createHash } from "node:crypto";
import { upToOf } from "../language/caveats.ts";
import { hasOnlyConsts } from "../language/computed.ts";
import type { Costs } from "../language/costs.ts";
import { doubtfulAdditions } from "../language/definedness.ts";
import type { Domain, DomainRules } from "../language/domain.ts";
import { type Instance, instancesOf } from "../language/instances.ts";
import { traitGuards } from "../language/marks.ts";
import { isEquality } from "../language/traits.ts";
import { conjunctsOf, trueConstant } from "../language/truth.ts";
import { counterexampleQuery } from "../smt/encode.ts";
import { printQuery } from "../smt/smt_term.ts";
import { directions, type Equation, pairUp, showEquation } from "../language/terms/equations.ts";
import { type Goal, type Rule, writtenParts } from "../language/terms/rule.ts";
import { showTerm } from "../language/terms/term.ts";
import { InputError, plural } from "../support/errors.ts";
import { Names } from "./names.ts";
import { JSON_VERSION } from "./readers/from_json.ts";
import { assumptions, type Export } from "./writers/exports.ts";
import { toEgg } from "./writers/to_egg.ts";
import { toEggProject } from "./writers/to_egg_project.ts";
import { fitsEgglog, toEgglog } from "./writers/to_egglog.ts";
import { toHerbie } from "./writers/to_herbie.ts";
import { toLatex } from "./writers/to_latex.ts";
import { fitsMegalibm, toMegalibm } from "./writers/to_megalibm.ts";
import { toSzalinski } from "./writers/to_szalinski.ts";

export const FORMATS = [
  "rules",
  "json",
  "egg",
  "egglog",
  "herbie",
  "szalinski",
  "smt2",
  "latex",
  "megalibm",
] as const;
export type Format = (typeof FORMATS)[number];

export interface WriteOptions {
  /** Lines to put first, as comments. */
  notes?: readonly string[];
  /** The user's names for operators, which other tools' formats get. */
  names?: Names;
  /** The rules' own names. */
  nameOf?(rule: Rule): string | undefined;
  /** The Rust text of a rule's guards that say nothing of values. Only egg's format can keep them. */
  guardsOf?(rule: Rule): readonly string[] | undefined;
  /** What each operator costs, for egglog and `egg-project`. */
  costs?: Costs;
  /** Takes the rules that are left out, such as those about literals, and a sentence that says why. */
  onLeftOut?(rules: Rule[], why: string): void;
  /** Words to put after a rule, in rule text. */
  commentOf?(rule: Rule): string | undefined;
  /** More fields for a rule, in JSON. */
  fieldsOf?(rule: Rule): Record<string, unknown> | undefined;
  /** Keeps each rule where it stands, and does not join it to its reverse. */
  ordered?: boolean;
  /** The rules that were taken as known, and are not among these. */
  prior?: Iterable<Rule>;
  /** How each rule is known to hold, for JSON. */
  how?(rule: Rule): string | undefined;
  /** More fields, for JSON. */
  fields?: Record<string, unknown>;
}

const WRITERS: Record<
  Exclude<Format, "json">,
  [comment: string, (out: Export, options: WriteOptions) => string]
> = {
  rules: ["#", toText],
  egg: ["//", toEgg],
  szalinski: ["//", toSzalinski],
  egglog: [";", toEgglog],
  herbie: [";", toHerbie],
  megalibm: ["#", toMegalibm],
  smt2: [";", toSmt],
  latex: ["%", toLatex],
};

/** Throws if none of the domain's rules can be written in the format. */
export function checkFormat(domain: Domain, format: Format): void {
  if (!FORMATS.includes(format)) {
    throw new InputError(`there is no format "${format}"; there are ${FORMATS.join(", ")}`);
  }
  if (format === "smt2" && !domain.solver) {
    throw new InputError(
      `domain ${domain.name} has no SMT encoding, so its rules have no smt2 form`,
    );
  }
}

/** Throws if the format cannot hold one of the rules. */
export function formatRules(
  rules: DomainRules,
  format: Format,
  options: WriteOptions = {},
): string {
  checkFormat(rules.domain, format);
  const { domain } = rules;
  const groups = Map.groupBy(rules, (rule) => whyLeftOut(domain, format, rule));
  const said = groups.get(undefined) ?? [];
  const leftOut = [...groups].flatMap(([reason, some]) => {
    if (reason === undefined) return [];
    const why = `${plural(some.length, "rule")} ${reason}`;
    options.onLeftOut?.(some, why);
    return [`Left out: ${why}.`];
  });
  const out = exportOf(Object.assign(said, { domain, size: said.length }), format, options);
  if (format === "json") return toJson(out, options);
  const [comment, write] = WRITERS[format];
  const notes = [
    ...options.notes ?? [],
    ...leftOut,
    ...inexactRules(out, format !== "rules"),
    ...format === "rules" ? [] : assumptions(out, [...options.prior ?? []]),
    ...format === "egg" || format === "szalinski" ? [] : lostGuards(out),
  ];
  return notes.map((note) => `${comment} ${note}\n`).join("") + write(out, options);
}

/** The formats of tools that put rules into an e-graph, and whether each can test a guard. */
const CARRIES_GUARDS: Partial<Record<Format, boolean>> = {
  egg: true,
  egglog: true,
  herbie: false,
  megalibm: false,
  szalinski: false,
};

function fitsLiterals(domain: Domain, format: Format, rule: Rule): boolean {
  if (format === "egglog") return fitsEgglog(domain, rule);
  if (format !== "egg") return format !== "herbie" && format !== "szalinski";
  // egg compares a computed test with one constant, and wasm's `if ?c` is true at every `?c` but 0.
  return instancesOf(domain, rule).flatMap(({ condition }) => conjunctsOf(domain, condition))
    .every((test) => !hasOnlyConsts(test) || trueConstant(domain, test));
}

/** Words to follow "3 rules", if the format cannot have the rule. */
function whyLeftOut(domain: Domain, format: Format, rule: Rule): string | undefined {
  if (format === "megalibm" && !fitsMegalibm(domain, rule)) return "that this format cannot say";
  if (rule.consts.length > 0 && !fitsLiterals(domain, format, rule)) {
    return "about literals that this format cannot say";
  }
  if (CARRIES_GUARDS[format] === undefined) return undefined;
  const instances = instancesOf(domain, rule);
  if (!instances.every((one) => isEquality(domain, one))) {
    return "whose sides an e-graph must not merge";
  }
  // Herbie's own rules add terms with no value, and it tests each result. Szalinski's export has guards of
  // its own for sizes and divisors. A rule with a condition is refused later, by name.
  const addsNoValue = (one: Instance) =>
    format === "megalibm" && !one.condition && doubtfulAdditions(domain, one).length > 0;
  const needsGuard = (one: Instance) => traitGuards(domain, one).length > 0 || addsNoValue(one);
  if (!CARRIES_GUARDS[format] && instances.some(needsGuard)) {
    return "whose guards this format cannot test";
  }
}

/** Rule text marks each such rule where it stands, so only the other formats have them `listed`. */
function inexactRules({ rules }: Export, listed: boolean): string[] {
  const inexact = [...rules].filter((rule) => upToOf(rules.domain, rule));
  if (inexact.length === 0) return [];
  const heading = `Only up to ${rules.domain.spec.finer!.upTo}: ${
    plural(inexact.length, "rule")
  }, which --exact leaves out`;
  return listed ? [`${heading}:`, ...inexact.map((rule) => `  ${rule}`)] : [`${heading}.`];
}

function caveatOf({ domain }: DomainRules, equation: Equation): string | undefined {
  return directions(equation).map((rule) => upToOf(domain, rule)).find(Boolean);
}

function lostGuards({ rules, guardsOf }: Export): string[] {
  return [...rules].filter((rule) => guardsOf(rule).length > 0)
    .map((rule) => `This format cannot hold the guard ${guardsOf(rule).join(", ")} of ${rule}`)
    .map((line) => line.replace(/\s+/g, " "));
}

/** A Cargo project that simplifies terms with the rules: the text of each file, by its path. */
export function eggProject(rules: DomainRules, options: WriteOptions = {}): Record<string, string> {
  return toEggProject(exportOf(rules, "egg", options), formatRules(rules, "egg", options));
}

function exportOf(
  rules: DomainRules,
  format: Format,
  { names = new Names(rules.domain), costs, nameOf, guardsOf }: WriteOptions,
): Export {
  const givenName = (rule: Rule) => nameOf?.(rule)?.replace(/[\p{C}\u2028\u2029]/gu, " ");
  const [unique, taken] = [new Map<string, string>(), new Set<string>()];
  const name = (rule: Rule) => {
    if (unique.has(rule.key)) return unique.get(rule.key)!;
    // Herbie holds the rules of all its files together, so ours are named by their content.
    const serial = format === "herbie"
      ? createHash("sha256").update(`${rules.domain.name} ${rule.key}`).digest("hex").slice(0, 10)
      : unique.size + 1;
    const wanted = givenName(rule) ?? `enumo-${serial}`;
    let name = taken.has(wanted) && unique.get(rule.reverse?.key ?? "") === wanted
      ? `${wanted}-rev`
      : wanted;
    for (let n = 2; taken.has(name); n++) name = `${wanted}-${n}`;
    unique.set(rule.key, name);
    taken.add(name);
    return name;
  };
  return {
    rules,
    names,
    costs,
    givenName,
    guardsOf: (rule) => guardsOf?.(rule) ?? [],
    nameOf: name,
    refusal(rule, reason) {
      const named = givenName(rule) ? `"${givenName(rule)}", ` : "";
      return new InputError(`${format} cannot hold the rule ${named}${rule}: ${reason}`);
    },
  };
}

function equationsOf(rules: DomainRules, { ordered }: WriteOptions): Equation[] {
  return ordered ? Array.from(rules, (rule) => ({ rule, bidirectional: false })) : pairUp(rules);
}

function toText({ rules, givenName }: Export, options: WriteOptions): string {
  return equationsOf(rules, options).map((equation) => {
    const name = givenName(equation.rule);
    const upTo = caveatOf(rules, equation);
    const comment = name
      ? `name: ${name}`
      : [options.commentOf?.(equation.rule), upTo && `up to ${upTo}`].filter(Boolean).join("; ");
    return `${showEquation(equation)}${comment ? `  # ${comment}` : ""}\n`;
  }).join("");
}

/** A rule's parts as text, as JSON has them. */
export function ruleFields(rule: Goal): { lhs: string; rhs: string; condition?: string } {
  const [lhs, rhs, condition] = writtenParts(rule).map(showTerm);
  return { lhs, rhs, condition };
}

function toJson({ rules, givenName, guardsOf }: Export, options: WriteOptions): string {
  const { how, fields, fieldsOf } = options;
  const list = equationsOf(rules, options).map(({ rule, bidirectional }) => ({
    name: givenName(rule),
    ...ruleFields(rule),
    bidirectional,
    how: how?.(rule),
    upTo: caveatOf(rules, { rule, bidirectional }),
    guards: guardsOf(rule).length > 0 ? guardsOf(rule) : undefined,
    ...fieldsOf?.(rule),
  }));
  const head = { version: JSON_VERSION, domain: rules.domain.name, size: rules.size };
  return `${JSON.stringify({ ...head, ...fields, rules: list }, null, 2)}\n`;
}

function toSmt({ rules, givenName }: Export): string {
  const { domain } = rules;
  const queries = [...rules].flatMap((rule) =>
    instancesOf(domain, rule).map((instance) =>
      `; ${givenName(rule) ? `${givenName(rule)}: ` : ""}${rule}\n(push 1)\n${
        printQuery(counterexampleQuery(domain, instance))
      }\n(check-sat)\n(pop 1)\n`
    )
  );
  const { prelude } = domain.solver!;
  return `(set-logic ALL)\n${prelude ? `${prelude.trim()}\n` : ""}${queries.join("")}`;
}
