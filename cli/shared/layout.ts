/** Where our own files are: a checkout keeps them apart, and a build puts them side by side. */

const isBuilt = !import.meta.url.endsWith(".ts");

export function entryPoint(name: "mod" | "worker"): URL {
  const inCheckout = { mod: "../../mod.ts", worker: "./worker.ts" }[name];
  return new URL(isBuilt ? `./${name}.js` : inCheckout, import.meta.url);
}

/** The library's type declarations, which only a build has. */
export const declarations: URL | undefined = isBuilt
  ? new URL("./mod.d.ts", import.meta.url)
  : undefined;
