/** Where our own modules are. In a build, this code is in a chunk at the top of `lib`. */

export const isBuilt: boolean = !import.meta.url.endsWith(".ts");

/** `path` is from the top of the checkout, without its extension. */
export function entryPoint(path: string): URL {
  return new URL(isBuilt ? `./${path}.js` : `../../${path}.ts`, import.meta.url);
}
