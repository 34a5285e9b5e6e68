/** Finds the rule files under a directory, and says what else it met there. */

import { join, resolve } from "node:path";
import { compareText } from "../support/collections.ts";
import { fileFault, InputError } from "../support/errors.ts";
import { statIfAny } from "../support/files.ts";
import { inputLimits } from "../support/limits.ts";
import { Source } from "../support/source.ts";
import { firstSignOfRule } from "./readers/detect.ts";

export interface LeftOut {
  path: string;
  why: string;
  /** Whether it is only a file of a kind that holds no rules, such as `Cargo.toml`. */
  isOtherFile?: boolean;
}

export interface Listing {
  /** In the order of their names. */
  ruleFiles: string[];
  otherFiles: string[];
  /** The directories that were not entered, and whatever else was not looked at. */
  leftOut: LeftOut[];
}

const RULE_FILE = /\.(rules|rs|egg|rkt)$/i;

/** Undefined for what is no directory. Links are followed, and a file that several lead to is listed once. */
export function listDirectory(root: string, exclude: readonly string[] = []): Listing | undefined {
  if (!statIfAny(root)?.isDirectory) return undefined;
  const listing: Listing = { ruleFiles: [], otherFiles: [], leftOut: [] };
  const excluded = new Set(exclude.map((path) => resolve(path)));
  const seen = new Set<string>();

  const visit = (path: string, name?: string): void => {
    const info = statIfAny(path);
    const why = excluded.has(resolve(path)) ? "excluded" : name && whyLeftOut(path, name, info);
    if (why) return void listing.leftOut.push({ path, why });
    const isRuleFile = !info!.isDirectory && RULE_FILE.test(path);
    const key = `${isRuleFile} ${reading(path, Deno.realPathSync)}`;
    if (seen.has(key)) return;
    seen.add(key);
    if (isRuleFile) listing.ruleFiles.push(path);
    else if (!info!.isDirectory) listing.otherFiles.push(path);
    else {
      const names = reading(path, () => Array.from(Deno.readDirSync(path), ({ name }) => name));
      for (const name of names.sort(compareText)) visit(join(path, name), name);
    }
  };
  visit(root);
  return listing;
}

function whyLeftOut(path: string, name: string, info?: Deno.FileInfo): string | undefined {
  if (!info) {
    // In a directory that cannot be searched, every name looks like a broken link.
    reading(path, Deno.lstatSync);
    if (RULE_FILE.test(name) && !name.startsWith(".")) reading(path, Deno.statSync);
    return "a link that leads nowhere";
  }
  if (info.isFile) return undefined;
  if (!info.isDirectory) return "no regular file";
  if (name.startsWith(".")) return "hidden";
  if (name === "node_modules") return "installed packages";
  // Cargo puts this file into its `target`. A compiler's own `src/target` has none.
  return statIfAny(join(path, "CACHEDIR.TAG")) && "build output";
}

/**
 * For a file that gave no rule: an error at the first line that looks like one. `rules.txt` is not
 * read, since its name does not say what it is. A `.rules` file that starts like Rust is taken for Rust.
 */
export function hiddenRule(file: string | Source): InputError | undefined {
  const path = typeof file === "string" ? file : file.name;
  if (/\.(md|names|rs|egg|rkt)$/i.test(path)) return undefined;
  if (file === path && reading(path, Deno.statSync).size > inputLimits.bytes) return undefined;
  const source = typeof file === "string" ? Source.skim(file) : file;
  const offset = firstSignOfRule(source.text);
  if (offset === undefined) return undefined;
  const why = RULE_FILE.test(path)
    ? "the file as a whole is in no format that is read"
    : "a directory is read only for its .rules, .rs, .egg and .rkt files";
  return source.error(offset, `this looks like a rule, but ${why}`);
}

/** The result of `read`. A failure is the input's fault. */
export function reading<T>(path: string, read: (path: string) => T): T {
  try {
    return read(path);
  } catch (error) {
    throw new InputError(`${path}: cannot read it: ${fileFault(error)}`);
  }
}
