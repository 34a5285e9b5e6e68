/** The one test that every way of installing Enumo must pass. Usage: smoke.ts PROGRAM */

import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join, resolve } from "node:path";

/** Runs `program` in an empty directory, with an empty home and, if given, only that `PATH`. */
export function smokeTest(program: string, path?: string): void {
  const directory = Deno.makeTempDirSync();
  const env = { HOME: join(directory, "home"), ...path !== undefined && { PATH: path } };
  Deno.mkdirSync(env.HOME);
  const write = (name: string, text: string) => Deno.writeTextFileSync(join(directory, name), text);
  const enumo = (expected: number, ...args: string[]) => {
    const options = { args, cwd: directory, env, clearEnv: path !== undefined };
    const { code, stdout, stderr } = new Deno.Command(resolve(program), options).outputSync();
    assert.equal(code, expected, `enumo ${args.join(" ")}:\n${new TextDecoder().decode(stderr)}`);
    return new TextDecoder().decode(stdout);
  };

  try {
    assert.match(enumo(0, "--help"), /synth/);
    enumo(2, "synth", "--domain", "no such domain");

    const integers = enumo(0, "synth", "--domain", "halide", "--ops", "+ - min", "--atoms", "5");
    assert.ok(integers.includes("(min ?a ?b) ==> (min ?b ?a)"));
    assert.ok(enumo(0, "synth", "--domain", "trig", "--db", "run.db").includes("(cos 0) ==> 1"));
    const [{ n }] = JSON.parse(
      enumo(0, "sql", "run.db", "SELECT count(*) AS n FROM enodes", "--json"),
    );
    assert.ok(n > 1000);
    assert.match(enumo(0, "graph", "run.db", "--format", "svg"), /<svg/);

    write("my rules.txt", `${integers.repeat(8)}(! (! ?x)) ==> ?x\n`);
    const verify = (jobs: string) =>
      enumo(1, "verify", "--domain", "halide", "my rules.txt", "--jobs", jobs);
    assert.match(verify("2"), /valid, 1 invalid, 0 unknown/);
    assert.equal(verify("2"), verify("1"));

    // Only Z3 proves a rule about a product of bit-vectors.
    write("products.rules", "(mul ?a ?b) ==> (mul ?b ?a)\n".repeat(200));
    assert.match(
      enumo(0, "verify", "--domain", "i32", "products.rules", "--jobs", "2"),
      /^200 valid/,
    );

    enumo(0, "init", "mine");
    write(
      "recipe.ts",
      `import { type Run, Workload } from "enumo";
      export default async (run: Run) => { await run.infer("max", Workload.of("(max a b) (max b a)")); };`,
    );
    const own = enumo(0, "synth", "--domain", "./mine.ts", "--recipe", "./recipe.ts");
    assert.equal(own, "(max ?a ?b) ==> (max ?b ?a)\n");
    write("own.rules", own.repeat(200));
    assert.match(
      enumo(0, "verify", "--domain", "./mine.ts", "own.rules", "--jobs", "2"),
      /^200 valid/,
    );
  } finally {
    rmSync(directory, { recursive: true });
  }
}

if (import.meta.main) {
  smokeTest(Deno.args[0]);
  console.log("The smoke test passed.");
}
