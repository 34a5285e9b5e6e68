import assert from "node:assert/strict";
import { builtin, Ruleset, synthesize } from "../../mod.ts";

export const runRecipe = (name, recipe) =>
  synthesize(builtin(name).domain, builtin(name).recipes[recipe]);

export function assertDerives(rules, ...texts) {
  const targets = Ruleset.of(rules.domain, ...texts);
  assert.deepEqual([...targets].filter((target) => !rules.canDerive(target)).map(String), []);
}
