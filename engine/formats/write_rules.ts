/** Writes rules in the formats that other tools read. */

import type { Domain, DomainRules } from "../language/domain.ts";
import { counterexampleQuery } from "../language/smt.ts";
import { InputError } from "../support/errors.ts";
import { pairUp, showEquation, showRules } from "../terms/equations.ts";
import type { PlainRule } from "../terms/plain_rule.ts";
import { showTerm, type Term } from "../terms/term.ts";
import { toEgglog } from "./egglog.ts";
import { JSON_VERSION } from "./json.ts";
import { toLatex } from "./latex.ts";
import { plainVariables } from "./plain_variables.ts";

export const FORMATS = [
  "rules",
  "json",
  "egg",
  "egglog",
  "herbie",
  "szalinski",
  "smt2",
  "latex",
] as const;
export type Format = (typeof FORMATS)[number];

export interface WriteOptions {
  /** Lines to put first, as comments. */
  notes?: readonly string[];
  /** How each rule is known to hold, for JSON. */
  how?(rule: PlainRule): string | undefined;
  /** More fields, for JSON. */
  fields?: Record<string, unknown>;
}

const WRITERS: Record<Exclude<Format, "json">, [comment: string, (rules: DomainRules) => string]> =
  {
    rules: ["#", showRules],
    egg: ["//", (rules) => toEgg(rules, (term) => term)],
    szalinski: ["//", (rules) => toEgg(rules, withAffine)],
    egglog: [";", toEgglog],
    herbie: [";", toHerbie],
    smt2: [";", toSmt],
    latex: ["%", toLatex],
  };

/** Throws if the domain's rules cannot be written in the format. */
export function checkFormat(domain: Domain, format: Format): void {
  if (format === "smt2" && !domain.spec.smt) {
    throw new InputError(
      `domain ${domain.name} has no SMT encoding, so its rules have no smt2 form`,
    );
  }
}

export function formatRules(
  rules: DomainRules,
  format: Format,
  options: WriteOptions = {},
): string {
  checkFormat(rules.domain, format);
  if (format === "json") return toJson(rules, options);
  const [comment, write] = WRITERS[format];
  return (options.notes ?? []).map((note) => `${comment} ${note}\n`).join("") + write(rules);
}

function toJson(rules: DomainRules, { how, fields }: WriteOptions): string {
  const list = pairUp(rules).map(({ rule, bidirectional }) => (
    { lhs: showTerm(rule.lhs), rhs: showTerm(rule.rhs), bidirectional, how: how?.(rule) }
  ));
  const head = { version: JSON_VERSION, domain: rules.domain.name, size: rules.size };
  return `${JSON.stringify({ ...head, ...fields, rules: list }, null, 2)}\n`;
}

/** Each direction is a rule of its own, since egg's `<=>` cannot stand in a list with `=>`. */
function toEgg(rules: DomainRules, respell: (term: Term) => Term): string {
  const pattern = (term: Term) => `"${showTerm(respell(term)).replace(/["\\]/g, "\\$&")}"`;
  const lines = Array.from(
    rules,
    ({ lhs, rhs }, i) =>
      `        rewrite!("enumo-${i + 1}"; ${pattern(lhs)} => ${pattern(rhs)}),\n`,
  );
  return `use egg::{rewrite, Analysis, FromOp, Language, Rewrite};

pub fn rules<L, N>() -> Vec<Rewrite<L, N>>
where
    L: Language + FromOp + Send + Sync + 'static,
    N: Analysis<L> + 'static,
{
    vec![
${lines.join("")}    ]
}
`;
}

function withAffine(term: Term): Term {
  if (typeof term === "string") return term;
  return [...term[0] === "Scale" || term[0] === "Trans" ? ["Affine"] : [], ...term.map(withAffine)];
}

function toHerbie(rules: DomainRules): string {
  const { domain } = rules;
  const symbol = (name: string) => name.replace(/^#|^\.$|[\s()[\]{}",'`;|\\]/g, "\\$&");
  const negation = domain.hasOperator("neg") ? undefined : domain.unalias("-", 1);
  const show = (term: Term): string => {
    if (typeof term === "string") {
      return domain.operator(term, 0) ? `(${symbol(term)})` : symbol(term);
    }
    const op = term[0] === negation && term.length === 2 ? "neg" : symbol(term[0] as string);
    return `(${op} ${term.slice(1).map(show).join(" ")})`;
  };
  const lines = Array.from(
    rules,
    (rule, i) => `\n  [enumo-${i + 1} ${plainVariables(domain, rule).map(show).join(" ")}]`,
  );
  return `(define-rules ${symbol(domain.name)}${lines.join("")})\n`;
}

function toSmt(rules: DomainRules): string {
  const queries = Array.from(
    rules,
    (rule) =>
      `; ${showEquation({ rule, bidirectional: false })}\n` +
      `(push 1)\n${counterexampleQuery(rules.domain, rule)}\n(check-sat)\n(pop 1)\n`,
  );
  return `(set-logic ALL)\n${queries.join("")}`;
}
