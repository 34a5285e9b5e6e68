/** What the build scripts share. */

import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { existsSync, rmSync } from "node:fs";

export const ROOT: string = fileURLToPath(new URL("..", import.meta.url));

/** Runs a program and returns what it printed on both streams; throws if it fails. */
export function run(program: string, args: string[], options: Deno.CommandOptions = {}): string {
  const env = { NO_COLOR: "1", ...options.env };
  const { success, stdout, stderr } = new Deno.Command(program, {
    cwd: ROOT,
    ...options,
    args,
    env,
  }).outputSync();
  const output = new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr);
  if (!success) throw new Error(`${program} ${args.join(" ")} failed:\n${output}`);
  return output;
}

export function emptyDirectory(path: string): string {
  rmSync(path, { recursive: true, force: true });
  Deno.mkdirSync(path, { recursive: true });
  return path;
}

/** Where Deno keeps one of our dependencies or, through `chain`, one of theirs. */
export function packageDirectory(name: string, ...chain: string[]): string {
  let path = fileURLToPath(import.meta.resolve(name));
  for (const next of chain) path = createRequire(path).resolve(next);
  const isRoot = (directory: string) => {
    const manifest = join(directory, "package.json");
    return existsSync(manifest) && JSON.parse(Deno.readTextFileSync(manifest)).name;
  };
  do path = dirname(path); while (!isRoot(path));
  return path;
}

export function showSize(path: string): string {
  return `${(Deno.statSync(path).size / 1e6).toFixed(1)} MB`;
}
