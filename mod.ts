/**
 * Enumo finds rewrite rules for equality saturation.
 *
 * ```ts
 * import { bool, inferRules, Workload } from "enumo";
 *
 * const workload = Workload.of("E (& E E) (| E E)").plug("E", "a b true false");
 * console.log(String(await inferRules(bool, workload)));
 * ```
 *
 * @module
 */

export * from "./domains/mod.ts";
export * from "./engine/mod.ts";
export { loadDomain, loadRecipe } from "./recipes/load.ts";
export { builtin, BUILTIN_NAMES, type Catalogued } from "./recipes/mod.ts";
