/** Finds domains and recipes: built in, or in users' TypeScript files. */

import { relative, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Domain } from "../../engine/domain.ts";
import { InputError, messageOf } from "../../engine/errors.ts";
import { statIfAny } from "../../engine/source.ts";
import { trustedRules } from "../../engine/trusted.ts";
import { defineDomain, type DomainSpec, type Recipe } from "../../mod.ts";
import { builtin, BUILTIN_NAMES, type Catalogued } from "../../recipes/mod.ts";

/** The users' files that have been imported, as URLs. */
const usersFiles = new Set<string>();

export function isPath(name: string): boolean {
  return /[\\/]|\.m?[jt]s$/.test(name);
}

/** The error as one about a user's file, if that is where it was thrown from. */
export function inUsersFile(error: unknown): InputError | undefined {
  const stack = error instanceof Error ? error.stack ?? "" : "";
  const frames = [...stack.matchAll(/(file:\/\/\S+?):(\d+):(\d+)/g)];
  const [, url, line, column] = frames.find(([, url]) => usersFiles.has(url)) ?? [];
  if (!url) return undefined;
  const path = fileURLToPath(url);
  const text = Deno.readTextFileSync(path).split(/\r?\n/)[Number(line) - 1] ?? "";
  const reason = messageOf(error).split("\n")[0].replace(/ at file:\/\/\S+$/, "");
  return new InputError(reason, {
    file: relative(".", path),
    line: Number(line),
    column: Number(column),
    text,
  });
}

/** Every way of starting Enumo gives Deno an import map in which "enumo" is this library. */
async function importFile(path: string): Promise<Record<string, unknown>> {
  if (!statIfAny(path)?.isFile) throw new InputError(`${path}: no such file`);
  const { href } = pathToFileURL(Deno.realPathSync(resolve(path)));
  usersFiles.add(href);
  try {
    return await import(href);
  } catch (error) {
    throw inUsersFile(error) ?? new InputError(`${path}: ${messageOf(error)}`);
  }
}

export async function loadDomain(name: string): Promise<Catalogued> {
  if (!isPath(name)) {
    const found = builtin(name);
    if (found) return found;
    throw new InputError(
      `unknown domain "${name}"; there are ${
        BUILTIN_NAMES.join(", ")
      }, any other bvN, or a file such as ./my.ts`,
    );
  }
  const exports = await importFile(name);
  try {
    const given = exports.default ?? exports.domain;
    if (!given) throw new InputError("expected `export default defineDomain({ … })`");
    const domain = given instanceof Domain ? given : defineDomain(given as DomainSpec<unknown>);
    if (domain.spec.fastForwarding) trustedRules(domain);
    const recipes = {
      ...exports.recipe ? { default: exports.recipe } : {},
      ...exports.recipes as object,
    };
    for (const [key, recipe] of Object.entries(recipes)) {
      if (typeof recipe !== "function") {
        throw new InputError(`the recipe "${key}" is not a function`);
      }
    }
    return { domain, recipes: recipes as Catalogued["recipes"] };
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
  }
}

export async function loadRecipe({ domain, recipes }: Catalogued, name: string): Promise<Recipe> {
  if (Object.hasOwn(recipes, name)) return recipes[name];
  if (!isPath(name)) {
    const known = Object.keys(recipes).join(", ") || "none";
    throw new InputError(`${domain.name} has no recipe "${name}"; it has ${known}`);
  }
  const exports = await importFile(name);
  const recipe = exports.default ?? exports.recipe;
  if (typeof recipe === "function") return recipe as Recipe;
  throw new InputError(`${name}: expected \`export default async (run: Run) => { … }\``);
}
