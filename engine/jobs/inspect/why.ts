/** Explains why a saved run has a rule, or lacks it. */

import type { EGraphRow, RuleText } from "../../../storage/run_tables.ts";
import { verdictKey } from "../../prove/validator.ts";
import { explainVerdict, type Verdict } from "../../prove/verdict.ts";
import { type Coverage, covers } from "../../search/enumeration/coverage.ts";
import type { Domain } from "../../language/domain.ts";
import { type Expr, substitute, substitutionOf, type Variable } from "../../language/expr.ts";
import { instancesOf, writtenTerm } from "../../language/instances.ts";
import { refute } from "../../language/refuter.ts";
import type { Sort } from "../../language/sort.ts";
import { showTerm } from "../../language/terms/term.ts";
import { explain } from "../../rewrite/explanations/explain.ts";
import { derive, sufficientRules } from "../../rewrite/saturation/derive.ts";
import { variablesAmong } from "../../rewrite/saturation/encoding.ts";
import type { Step } from "../../support/errors.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { Ruleset } from "../../paper/ruleset.ts";
import { lookupIn } from "./lookup.ts";
import { ruleOf, type RunReader } from "../../stages/run_reader.ts";

export interface Origin {
  reason:
    | "chosen"
    | "prior"
    | "redundant"
    | "refuted"
    | "unknown"
    | "merged"
    | "limit"
    | "not-proposed"
    | "never-enumerated";
  stage?: number;
  text: string;
  /** Rules of the run from which the absent rule follows. */
  followsFrom?: string[];
  /** How it follows. */
  steps?: Step[];
}

/** `(+ ?a ?b)` is looked up as `(+ x y)`, `(+ y x)` and so on, in at most so many ways. */
const MOST_NAMINGS = 5000;

export async function explainRule(
  saved: RunReader,
  domain: Domain,
  rule: Rule,
): Promise<Origin> {
  const counterexample = refute(domain, rule);
  let explanation = fromRecords(saved, domain, rule) ?? await fromEGraphs(saved, domain, rule);
  if (counterexample && explanation.reason !== "refuted") {
    explanation = {
      ...explanation,
      reason: "refuted",
      text: `false: ${explainVerdict(counterexample)}; ${explanation.text}`,
    };
  }
  if (["chosen", "prior", "refuted"].includes(explanation.reason)) return explanation;
  const rules = new Ruleset(
    domain,
    [...saved.tables.priors(), ...saved.tables.rules()].map(ruleOf),
  );
  if (!derive(rules, rule).derived) return explanation;
  const few = new Ruleset(domain, sufficientRules(rules, rule));
  return { ...explanation, followsFrom: Array.from(few, String), steps: explain(few, rule)?.steps };
}

function inStage(saved: RunReader, stage: number): string {
  return `in stage ${stage} (${saved.tables.stages().find(({ id }) => id === stage)?.name})`;
}

/** What the run recorded of the rule, if it was a prior rule, a candidate or a result. */
function fromRecords(saved: RunReader, domain: Domain, rule: Rule): Origin | undefined {
  const same = (row: RuleText) => verdictKey(domain, ruleOf(row)) === verdictKey(domain, rule);
  if (saved.tables.priors().some(same)) {
    return { reason: "prior", text: "it is among the prior rules" };
  }
  const rows = saved.tables.candidates().filter(same);
  const row = rows.find(({ fate }) => fate === "chosen") ??
    rows.find((row) => ruleOf(row).key === rule.key) ?? rows[0];
  const inResult = saved.tables.rules().some(same);
  if (inResult && row?.fate !== "chosen") {
    const text = saved.tables.run().status === "partial"
      ? "chosen in the stage that the time-out cut short"
      : "the recipe returned it, outside any stage";
    return { reason: "chosen", text };
  }
  if (!row) return undefined;
  const { stage, fate, after } = row;
  const where = inStage(saved, stage);
  if (fate === "redundant") {
    const when = after ? `once ${after} was chosen` : "before any of that stage's rules was chosen";
    return {
      reason: "redundant",
      stage,
      text: `a candidate ${where}, dropped as redundant ${when}`,
    };
  }
  const verdict = explainVerdict(JSON.parse(row.verdict!) as Verdict);
  if (fate === "chosen" && !inResult) {
    return {
      reason: "redundant",
      stage,
      text: `chosen ${where}, but left out of the result by the recipe`,
    };
  }
  if (fate === "chosen") return { reason: "chosen", stage, text: `chosen ${where}: ${verdict}` };
  const candidate = `a candidate ${where} as ${ruleOf(row)}`;
  return fate === "invalid"
    ? { reason: "refuted", stage, text: `${candidate}, and refuted: ${verdict}` }
    : { reason: "unknown", stage, text: `${candidate}, but not proved: ${verdict}` };
}

/** Each way to give variables of these sorts different names. */
function* namings(names: Variable[], [sort, ...others]: readonly Sort[]): Generator<Variable[]> {
  if (!sort) return yield [];
  for (const name of names.filter((name) => name.sort === sort)) {
    for (const rest of namings(names.filter((other) => other !== name), others)) {
      yield [name, ...rest];
    }
  }
}

/** Why a rule was never a candidate, going by where its sides are in the saved e-graphs. */
async function fromEGraphs(saved: RunReader, domain: Domain, rule: Rule): Promise<Origin> {
  const verdict = await rule.validate(domain);
  if (verdict.status === "invalid") {
    return { reason: "refuted", text: `never a candidate, and false: ${explainVerdict(verdict)}` };
  }
  const [{ lhs, rhs, variables, takes }] = instancesOf(domain, rule);
  const seen = new Set<Expr>();
  let apart: EGraphRow | undefined;
  for (const egraph of saved.egraphs()) {
    const nodes = saved.nodes(egraph.id);
    const lookup = lookupIn(nodes);
    for (const names of namings(variablesAmong(domain, nodes), takes).take(MOST_NAMINGS)) {
      const [left, right] = [lhs, rhs].map((side) => {
        const found = lookup(substitute(side, substitutionOf(variables, names)));
        if (found !== undefined) seen.add(side);
        return found;
      });
      if (left === undefined || right === undefined) continue;
      apart = egraph;
      if (left !== right) continue;
      const how = egraph.role === "compressed"
        ? "earlier rules had merged its sides"
        : "its sides were merged, but candidates were made of simpler terms of their e-classes";
      const text = `never a candidate: ${inStage(saved, egraph.stage)} ${how}`;
      return { reason: "merged", stage: egraph.stage, text };
    }
  }
  const coverage: Coverage | null = JSON.parse(saved.tables.run().coverage ?? "null");
  if (coverage && [lhs, rhs].every((side) => covers(coverage, side, variables))) {
    const text = "never a candidate, though explore covered its sides: ";
    return coverage.judged < coverage.laws
      ? { reason: "limit", text: `${text}it put other candidates first, and its budget ran out` }
      : {
        reason: "merged",
        text: `${text}it follows from rules about smaller or more general terms`,
      };
  }
  if (apart) return whyApart(saved, apart);
  if (coverage && seen.size < 2) {
    return {
      reason: "never-enumerated",
      text: `never enumerated: explore covered ${coverage.text}`,
    };
  }
  const missing = [lhs, rhs].filter((side) => !seen.has(side)).map((side) =>
    showTerm(writtenTerm(domain, side))
  );
  const text = missing.length > 0
    ? `never enumerated: no stage's e-graph holds ${missing.join(" or ")}`
    : "never enumerated together: each side is in some stage's e-graph, but no stage has both";
  return { reason: "never-enumerated", text };
}

function whyApart(saved: RunReader, { stage, role, stop }: EGraphRow): Origin {
  const both = `never a candidate: both sides were enumerated ${inStage(saved, stage)}, but`;
  if (role === "compressed") {
    return {
      reason: "not-proposed",
      stage,
      text: `${both} each was paired only with its simplest match`,
    };
  }
  return stop === "saturated"
    ? { reason: "not-proposed", stage, text: `${both} the trusted rules cannot merge them` }
    : { reason: "limit", stage, text: `${both} were still apart at the limit on ${stop}` };
}
