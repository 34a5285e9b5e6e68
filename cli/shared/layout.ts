/** Where our own files are: in a build, this code is in a chunk at the top of `lib`. */

const isBuilt = !import.meta.url.endsWith(".ts");

export function entryPoint(name: "mod" | "worker"): URL {
  const inCheckout = { mod: "../../mod.ts", worker: "./worker.ts" }[name];
  const inBuild = { mod: "./mod.js", worker: "./cli/shared/worker.js" }[name];
  return new URL(isBuilt ? inBuild : inCheckout, import.meta.url);
}

/** The library's type declarations, which only a build has. */
export const declarations: URL | undefined = isBuilt
  ? new URL("./types/", import.meta.url)
  : undefined;
