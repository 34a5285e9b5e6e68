/**
 * Finds the modules that threads start from. They are `.ts` files in a checkout. In a build they
 * are `.js` files under `lib`, and this code is bundled into a file at the top of that folder.
 */

export const isBuilt: boolean = !import.meta.url.endsWith(".ts");

/** `path` is from the top of the checkout, without its extension. */
export function entryPoint(path: string): URL {
  return new URL(isBuilt ? `./${path}.js` : `../../${path}.ts`, import.meta.url);
}
