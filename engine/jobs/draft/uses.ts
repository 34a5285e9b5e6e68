/** Lists the names that a file's rules use: its operators, constants and guards. */

import { syntaxesOf, testsIn } from "../../formats/guards.ts";
import { Names } from "../../formats/names.ts";
import { draftsOf } from "../../formats/read_file.ts";
import type { InputFormat } from "../../formats/readers/detect.ts";
import { type Draft, isDraft } from "../../formats/readers/draft.ts";
import { argumentsOf, listsIn } from "../../formats/readers/egglog_scope.ts";
import type { Domain } from "../../language/domain.ts";
import { headOf, Reader, termOf } from "../../language/terms/syntax.ts";
import {
  isVariable,
  operandsWithin,
  subterms,
  type Term,
  variablesOf,
} from "../../language/terms/term.ts";
import type { Source } from "../../support/source.ts";

export interface Call {
  name: string;
  args: readonly Term[];
  /** The sides and guards of the rule that it is in. */
  rule?: readonly Term[];
}

export interface Uses {
  source: Source;
  format: InputFormat;
  rules: number;
  /** A constant is a call with no arguments. In egglog, tables and primitives are here too. */
  operators: Call[];
  guards: Call[];
}

/** Any domain will do: the rules are only parsed. `builders` are the functions and macros of other files that build rules. */
export function usesIn(
  source: Source,
  format: InputFormat,
  domain: Domain,
  builders?: ReadonlySet<string>,
): Uses {
  if (format === "egglog") {
    const rules = new Reader(source, "egglog").readAll().flatMap(listsIn)
      .filter((form) => /^((bi)?rewrite|rule)$/.test(headOf(form) ?? ""));
    const operators = rules.flatMap((rule) => callsIn(argumentsOf(rule).map(termOf), false));
    return { source, format, rules: rules.length, operators, guards: [] };
  }
  const found = [...draftsOf(source, format, new Names(domain), builders)];
  const drafts = found.filter(isDraft);
  const testsOf = ({ guards = [] }: Draft) => guards.flatMap(testsIn);
  const terms = drafts.map((draft) => {
    const conditions = testsOf(draft).flatMap((test) => "call" in test ? [] : syntaxesOf(test));
    return [draft.lhs, draft.rhs, ...conditions].map(termOf);
  });
  // In some formats a bare name is a variable.
  const hasMarks = variablesOf(terms.flat()).length > 0;
  return {
    source,
    format,
    // A rule that cannot be read counts too, or `verify` would pass without it.
    rules: found.length,
    operators: terms.flatMap((rule) => callsIn(rule, hasMarks)),
    guards: drafts.flatMap(testsOf).flatMap((guard) =>
      "call" in guard ? [{ name: guard.call, args: guard.args.map(termOf) }] : []
    ),
  };
}

/** The calls in the terms of one rule. If variables `areMarked`, as in `?x`, a bare name is a constant. */
function callsIn(rule: Term[], areMarked: boolean): Call[] {
  return rule.flatMap(areMarked ? operandsWithin : subterms).flatMap((term) => {
    if (typeof term === "string" && (!areMarked || isVariable(term))) return [];
    const [name, ...args] = typeof term === "string" ? [term] : term;
    return typeof name === "string" ? [{ name, args, rule }] : [];
  });
}
