/** `minimize` as users call it: validates the rules, selects among the sound ones, and says what became of each. */

import type { DomainRules } from "../language/domain.ts";
import { Validator } from "../prove/validator.ts";
import type { Verdict } from "../prove/verdict.ts";
import { checkpoint } from "../support/checkpoint.ts";
import type { PlainRule } from "../language/terms/plain_rule.ts";
import { minimal } from "./selection/minimal.ts";
import { type Fate, isSound, select, type SelectOptions } from "./selection/select.ts";

export async function minimize<R extends PlainRule>(
  given: DomainRules<R>,
  prior: readonly PlainRule[],
  options: SelectOptions<R> & { verdicts?: ReadonlyMap<R, Verdict>; quick?: boolean },
): Promise<R[]> {
  const { domain } = given;
  const { onOutcome, prefer, quick = false } = options;
  using validator = new Validator(domain, options);
  const verdicts = new Map<string, Verdict>();
  const sound: R[] = [];
  // The false rules go first, so that none of them passes for redundant.
  for (const rule of given) {
    checkpoint(verdicts.size, given.size);
    const verdict = options.verdicts?.get(rule) ?? await validator.validate(rule);
    verdicts.set(rule.key, verdict);
    if (isSound(verdict, options)) sound.push(rule);
    else onOutcome?.({ rule, fate: verdict.status as Fate, verdict });
  }
  const validatedAlready = {
    validate: (rule: PlainRule) => Promise.resolve(verdicts.get(rule.key)!),
    refuteAgain: () => undefined,
  };
  const candidates = Object.assign([...sound], { domain, size: sound.length });
  const greedy = await select(candidates, prior, {
    prefer,
    allowTested: true,
    // Otherwise `minimal` checks each dropped rule alone.
    confirm: quick,
    validator: validatedAlready,
  });

  const chosen = quick ? greedy : minimal(domain, sound, greedy, prior, options);
  const kept = new Set(chosen.map(({ key }) => key));
  for (const rule of sound) {
    onOutcome?.(
      kept.has(rule.key)
        ? { rule, fate: "chosen", verdict: verdicts.get(rule.key) }
        : { rule, fate: "redundant" },
    );
  }
  return sound.filter(({ key }) => kept.has(key));
}
