/** The published rulesets and the independent checkers. The tests' argument is their directory. */

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { ROOT, workspace } from "../support/cli.ts";
import { synthesized } from "../support/default_rules.ts";

const place = workspace();
export const { write, ok, no, json } = place;
export const data = (name) => resolve(ROOT, Deno.args[0] ?? "../shared", name);
export const rules = (name) => data(`${name}.rules`);
export const tool = (program, args, input) =>
  spawnSync(program, args, { cwd: place.directory, input, encoding: "utf8" });

export const defaultRules = (domain) =>
  write(
    `${domain}.rules`,
    ok("convert", "--domain", domain, write("found.json", synthesized(domain))),
  );

export function derived(domain, file, target) {
  const arithmetic = ["trig", "exponential"].includes(domain)
    ? ["--rules", rules(`reference/${domain}-arithmetic`)]
    : [];
  return json(
    "derive",
    "--domain",
    domain,
    "--rules",
    file,
    ...arithmetic,
    "--target",
    rules(target),
  ).derived;
}

/** Gives what `synth --json` printed. `targets` has the least that must be derived of each file. */
export function assertSoundFewAndStrong(domain, recipe, most, targets) {
  const result = JSON.parse(synthesized(domain, recipe));
  assert.ok(result.size <= most, `${result.size} rules`);
  const file = write(
    "found.rules",
    ok("convert", "--domain", domain, write("found.json", JSON.stringify(result))),
  );
  const check = tool("python3", [data("tools/check_rules.py"), domain, file]);
  assert.equal(check.status, 0, check.stdout);
  for (const [target, least] of Object.entries(targets)) {
    const count = derived(domain, file, target);
    assert.ok(count >= least, `${count} of ${target}`);
  }
  // These have no SMT encoding, or rules for which Z3 may need a case split or a relaxation.
  if (["trig", "exponential", "cad", "real", "int", "i32"].includes(domain)) return result;
  const answers = tool(
    "z3",
    ["-in", "-T:1200"],
    ok("convert", "--domain", domain, file, "--format", "smt2"),
  );
  assert.equal(answers.stdout, "unsat\n".repeat(result.size));
  return result;
}
