/** Builds `dist/enumo` with `deno compile`, and smoke-tests it if it can run here. */

import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { ROOT, run, showSize } from "./common.ts";
import permissions from "./deno_flags.json" with { type: "json" };
import { stagePayload } from "./payload.ts";
import { smokeTest } from "./smoke.ts";

const { values: { target = Deno.build.target, out } } = parseArgs({
  options: { target: { type: "string" }, out: { type: "string" } },
});
const output = out ?? join(ROOT, "dist", target.includes("windows") ? "enumo.exe" : "enumo");

// Away from the checkout, so that Deno takes nothing of it for part of the program.
const directory = Deno.makeTempDirSync();
try {
  cpSync(stagePayload(target), directory, { recursive: true });
  const flags = [
    "--self-extracting",
    "--no-config",
    "--no-lock",
    "--no-check",
    "--node-modules-dir=manual",
  ];
  const included = ["lib", "node_modules"].map((part) => `--include=${part}`);
  const args = [...flags, ...permissions, ...included, `--target=${target}`, `--output=${output}`];
  console.log(
    run(Deno.execPath(), ["compile", ...args, "--import-map=lib/imports.json", "lib/start.js"], {
      cwd: directory,
    }),
  );
} finally {
  rmSync(directory, { recursive: true });
}
console.log(`${output}: ${showSize(output)}`);

if (Deno.env.has("DENORT_BIN")) {
  console.log("Not smoke-tested: DENORT_BIN stands in for the runtime.");
} else if (target !== Deno.build.target) {
  console.log("Not smoke-tested: it is for another kind of machine.");
} else {
  smokeTest(output);
  console.log("The smoke test passed.");
}
