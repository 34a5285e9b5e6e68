/** Finds domains and recipes: built in, or in users' TypeScript and SMT-LIB files. */

import { relative, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import {
  defineDomain,
  type Domain,
  domainFromSmtLib,
  type DomainSpec,
  InputError,
  type Recipe,
  Ruleset,
  Source,
} from "../engine/mod.ts";
import { messageOf } from "../engine/support/errors.ts";
import { statIfAny } from "../engine/support/files.ts";
import { builtin, BUILTIN_NAMES, type Catalogued, exploring } from "./mod.ts";

/** The users' files that have been imported, as URLs. */
const usersFiles = new Set<string>();

function isPath(name: string): boolean {
  return /[\\/]|\.(m?[jt]s|smt2?)$/i.test(name);
}

/** The error as one about a user's file, if that is where it was thrown from. */
function inUsersFile(error: unknown): InputError | undefined {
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

function placingErrors(recipe: Recipe): Recipe {
  return async (run) => {
    try {
      return await recipe(run);
    } catch (error) {
      throw error instanceof InputError ? error : inUsersFile(error) ?? error;
    }
  };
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
      }, any other bvN, i8, i16, i64, or a file such as ./my.smt2 or ./my.ts`,
    );
  }
  const path = name.startsWith("file:") ? fileURLToPath(name) : name;
  if (/\.smt2?$/i.test(path)) {
    const domain = domainFromSmtLib(Source.read(path), pathToFileURL(resolve(path)).href);
    return { domain, recipes: { explore: exploring } };
  }
  const exports = await importFile(path);
  try {
    const given = exports.default ?? exports.domain;
    if (!given) throw new InputError("expected `export default defineDomain({ … })`");
    const domain = defineDomain(
      (given as Domain).spec ?? given as DomainSpec<unknown>,
      pathToFileURL(resolve(path)).href,
    );
    const { rules = [], exploratory = [] } = domain.spec.fastForwarding ?? {};
    // A mistake in a trusted rule should be found now, and be blamed on this file.
    Ruleset.of(domain, ...rules, ...exploratory);
    const recipes: Record<string, Recipe> = {
      ...exports.recipe ? { default: exports.recipe as Recipe } : {},
      ...exports.recipes as object,
    };
    for (const [key, recipe] of Object.entries(recipes)) {
      if (typeof recipe !== "function") {
        throw new InputError(`the recipe "${key}" is not a function`);
      }
      recipes[key] = placingErrors(recipe);
    }
    // Where only derivations prove rules, samples would propose what cannot be proved.
    if (domain.evaluates && (!domain.spec.fastForwarding || Object.keys(recipes).length > 0)) {
      recipes.explore ??= exploring;
    }
    return { domain, recipes };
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
  if (typeof recipe === "function") return placingErrors(recipe as Recipe);
  throw new InputError(`${name}: expected \`export default async (run: Run) => { … }\``);
}
