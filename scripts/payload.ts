/** Lays out all that an executable carries, for one target. */

import { cpSync } from "node:fs";
import { join } from "node:path";
import { build, LIB } from "./build.ts";
import { emptyDirectory, packageDirectory, ROOT } from "./common.ts";

/** Deno's targets, with better-sqlite3's name for each. */
const ADDONS: Record<string, string> = {
  "x86_64-unknown-linux-gnu": "linux-x64",
  "aarch64-unknown-linux-gnu": "linux-arm64",
  "x86_64-apple-darwin": "darwin-x64",
  "aarch64-apple-darwin": "darwin-arm64",
  "x86_64-pc-windows-msvc": "win32-x64",
};

/** Returns the directory. */
export function stagePayload(target: string): string {
  if (!ADDONS[target]) throw new Error(`the targets are ${Object.keys(ADDONS).join(", ")}`);
  build();
  const payload = emptyDirectory(join(ROOT, "build/payload"));
  cpSync(LIB, join(payload, "lib"), { recursive: true });
  const packages: [chain: string[], parts: string[]][] = [
    [["better-sqlite3"], ["lib", `prebuilds/${ADDONS[target]}.node`]],
    [["z3-solver"], ["build"]],
    [["z3-solver", "async-mutex"], ["lib"]],
    [["z3-solver", "async-mutex", "tslib"], ["tslib.js"]],
  ];
  const dependencies: Record<string, string> = {};
  for (const [[first, ...chain], parts] of packages) {
    const [name, from] = [chain.at(-1) ?? first, packageDirectory(first, ...chain)];
    dependencies[name] = JSON.parse(Deno.readTextFileSync(join(from, "package.json"))).version;
    for (const part of ["package.json", ...parts]) {
      cpSync(join(from, part), join(payload, "node_modules", name, part), { recursive: true });
    }
  }
  Deno.writeTextFileSync(
    join(payload, "package.json"),
    JSON.stringify({ type: "module", dependencies }),
  );
  return payload;
}
