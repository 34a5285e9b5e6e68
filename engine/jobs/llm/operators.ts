/**
 * The paper's operators that take rules and terms from language models. In go a domain and a chat
 * API, or recorded replies. Out come rules or terms that are well formed.
 *
 * `prompts.ts` describes the domain, `chat.ts` asks, and `replies.ts` picks out what looks like a
 * rule. A model is not trusted: of a reply with `(+ ?a 0) ==> ?a` and `(* ?a 0) ==> ?a`, the first is
 * proved and kept, and the second is refuted.
 */

import { type ProofSettings } from "../../language/context.ts";
import type { Domain } from "../../language/domain.ts";
import type { Outcome } from "../../paper/outcome.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { Ruleset } from "../../paper/ruleset.ts";
import { Workload } from "../../paper/workload.ts";
import { InputError } from "../../support/errors.ts";
import type { LlmOptions } from "./options.ts";
import { followUp, rulesPrompt, termsPrompt } from "./prompts.ts";
import { ask } from "./recordings.ts";
import { rulesInReply, termsInReply } from "./replies.ts";

export interface LlmRules {
  /** Validated and minimized. */
  rules: Ruleset;
  /** Every well-formed, distinct candidate, with its fate. */
  outcomes: Outcome[];
  malformed: number;
}

export interface LlmWorkload {
  workload: Workload;
  malformed: number;
  /** Terms with other variables than those allowed. */
  foreign: number;
}

/** The texts of one round, and how many of them had a last line that was cut off. */
async function texts(
  prompt: string,
  round: number,
  options: LlmOptions,
): Promise<[string[], number]> {
  if (round === 1 && options.replies?.length) return [[...options.replies], 0];
  const answers = await ask(prompt, options);
  const [replies, failures] = [
    answers.filter((a) => "text" in a),
    answers.filter((a) => "reason" in a),
  ];
  if (round === 1 && replies.length === 0) {
    const reasons = new Set(failures.map(({ model, reason }) => `\n    ${model}: ${reason}`));
    throw new InputError(`no model gave a reply:${[...reasons].join("")}`);
  }
  for (const failure of failures) options.onFailure?.(failure);
  // A reply that ran out of tokens loses its last line: `?a ==> 1` may be the start of `?a ==> 10`.
  const whole = replies.map(({ text, truncated }) =>
    truncated ? text.slice(0, text.lastIndexOf("\n") + 1) : text
  );
  return [whole, whole.filter((text, i) => text !== replies[i].text).length];
}

/** Asks models for rules, and keeps a small set of those that are proved. */
export async function rulesetFromLlm(
  domain: Domain,
  options: LlmOptions & ProofSettings & { prior?: Iterable<Rule> },
): Promise<LlmRules> {
  const { prompt = rulesPrompt(domain), rounds = 1, effort, allowTested } = options;
  const prior = new Ruleset(domain, options.prior);
  const result: LlmRules = { rules: new Ruleset(domain), outcomes: [], malformed: 0 };
  const onOutcome = (outcome: Outcome) => result.outcomes.push(outcome);
  for (let round = 1; round <= rounds; round++) {
    const [replies, cut] = await texts(
      round > 1 ? followUp(prompt, result.rules) : prompt,
      round,
      options,
    );
    const harvests = replies.map((reply) => rulesInReply(domain, reply));
    result.malformed += harvests.reduce((sum, { malformed }) => sum + malformed, cut);
    const judged = new Ruleset(domain, result.outcomes.map(({ rule }) => rule));
    const candidates = new Ruleset(domain, harvests.flatMap(({ found }) => found))
      .filter((rule) => !judged.has(rule));
    const known = prior.union(result.rules);
    result.rules = result.rules.union(
      await candidates.minimize(known, { effort, allowTested, onOutcome, quick: true }),
    );
  }
  return result;
}

/** Asks models for terms over the given variables. */
export async function workloadFromLlm(
  domain: Domain,
  options: LlmOptions & { variables?: readonly string[] },
): Promise<LlmWorkload> {
  const { variables = ["a", "b", "c"], prompt = termsPrompt(domain, variables), rounds = 1 } =
    options;
  const result: LlmWorkload = { workload: Workload.of(), malformed: 0, foreign: 0 };
  for (let round = 1; round <= rounds; round++) {
    const asked = round > 1 ? followUp(prompt, result.workload.force()) : prompt;
    const [replies, cut] = await texts(asked, round, options);
    result.malformed += cut;
    for (const reply of replies) {
      const { found, malformed, foreign } = termsInReply(domain, reply, variables);
      result.workload = result.workload.union(Workload.from(found));
      result.malformed += malformed;
      result.foreign += foreign;
    }
  }
  return result;
}
