/** Recipes' rules, which take up to minutes to find. The suites share them through a directory. */

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { builtin } from "../../mod.ts";
import { ENUMO } from "./cli.ts";

/** `.ci/run` names an empty one. Whoever names another must empty it when the search changes. */
const DIRECTORY = Deno.env.get("ENUMO_TEST_RULES");

/** What `synth --json` prints for a recipe, by default the domain's first. */
export function synthesized(
  domain: string,
  recipe = Object.keys(builtin(domain)!.recipes)[0],
): string {
  const kept = DIRECTORY && join(DIRECTORY, `${domain}-${recipe}.json`);
  if (kept && existsSync(kept)) return Deno.readTextFileSync(kept);
  const { status, stdout, stderr } = spawnSync(
    Deno.execPath(),
    [...ENUMO, "synth", "--domain", domain, "--recipe", recipe, "--json"],
    { encoding: "utf8", maxBuffer: 2 ** 28 },
  );
  assert.equal(status, 0, stderr);
  if (kept) {
    // Another test may be reading it, and must not see half of it.
    const partial = Deno.makeTempFileSync({ dir: DIRECTORY });
    Deno.writeTextFileSync(partial, stdout);
    Deno.renameSync(partial, kept);
  }
  return stdout;
}
