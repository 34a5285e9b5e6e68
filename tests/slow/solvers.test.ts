/** Needs Debian's z3 and cvc5. */

import assert from "node:assert/strict";
import { it } from "node:test";
import { workspace } from "../support/cli.ts";

const { path, write, json, run } = workspace();

/** In each, the first rule is true, and the second is false at inputs that no sample finds. */
const RULES = {
  i32: [
    "(sub (or ?x ?y) (and ?x ?y)) ==> (xor ?x ?y)",
    "(eq (xor (add ?x 123456789) (lshr ?x 3)) 987654321) ==> false",
  ],
  int: [
    "(max (+ ?x ?z) (+ ?y ?z)) ==> (+ (max ?x ?y) ?z)",
    "(== (+ (* ?x 1009) (* ?y 997)) 123457) ==> false",
  ],
  wasm: [
    "(f32.neg (f32.neg ?x)) ==> ?x",
    "(f32.eq (f32.add (f32.abs ?x) (f32.add ?x (f32.const 1234.5))) (f32.const 7777.25)) ==> (i32.const 0)",
  ],
};

for (const solver of ["z3", "cvc5"]) {
  it(`--solver ${solver} proves and refutes`, () => {
    for (const [domain, rules] of Object.entries(RULES)) {
      const result = json(
        "verify",
        "--domain",
        domain,
        "--solver",
        solver,
        write("two.rules", rules.join("\n")),
      );
      assert.deepEqual(result.rules.map(({ status }) => status), ["valid", "invalid"], domain);
    }
  });
}

it("a solver that is not installed is named", () => {
  const args = ["verify", "--domain", "i32", "--solver", "cvc5", write("one.rules", RULES.i32[0])];
  const { code, stderr } = run(args, { env: { ...Deno.env.toObject(), PATH: "/nonexistent" } });
  assert.equal(code, 2);
  assert.match(stderr, /the solver cvc5 could not be started/);
});

it("the embedded solver splits on a choice that bit-blasting gives up on", () => {
  const rule = "(select ?x (add ?y ?z) (sub ?y ?z)) ==> (add ?y (select ?x ?z (neg ?z)))";
  assert.equal(json("verify", "--domain", "i32", write("choice.rules", rule)).valid, 1);
});

it("a solver's fault makes one rule unknown, in the solver's words", () => {
  Deno.chmodSync(
    path(write("cvc5", `#!/bin/sh\necho '(error "no such logic")'\necho unknown\n`)),
    0o755,
  );
  const env = { ...Deno.env.toObject(), PATH: `${path(".")}:${Deno.env.get("PATH")}` };
  const { stdout } = run([
    "verify",
    "-d",
    "i32",
    "--solver",
    "cvc5",
    write("one.rules", RULES.i32[0]),
  ], { env });
  assert.match(stdout, /unknown: .*\n +cvc5 said: \(error "no such logic"\) unknown/);
});
