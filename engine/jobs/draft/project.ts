/** Finds a project's rule files, and for each the declaration of its language, which may be in a file nearby. */

import { readdirSync } from "node:fs";
import { dirname, extname, join, relative, resolve } from "node:path";
import { Names } from "../../formats/names.ts";
import { asCode, formatOf } from "../../formats/readers/detect.ts";
import { buildersIn } from "../../formats/readers/from_egg.ts";
import { tokenTrees } from "../../formats/readers/rust_syntax.ts";
import { hiddenRule, listDirectory, reading } from "../../formats/rule_paths.ts";
import type { Domain } from "../../language/domain.ts";
import { Reader } from "../../language/terms/syntax.ts";
import { checkpoint } from "../../support/checkpoint.ts";
import { lowest } from "../../support/collections.ts";
import { attempt, InputError } from "../../support/errors.ts";
import { Source } from "../../support/source.ts";
import { declarationsIn, type EgglogFile, egglogLanguage } from "./egglog_language.ts";
import { type Language, variantFor } from "./language.ts";
import { type RustFile, rustLanguages } from "./rust_language.ts";
import { type Uses, usesIn } from "./uses.ts";

export interface RuleFile extends Uses {
  language?: Language;
  /** The Rust files in which its guards may be defined. */
  rust: RustFile[];
}

/** Parsing Rust takes time, so a file is parsed only if it has one of these. */
const MAY_HAVE_RULES = /(\brw|rewrite)\s*!|Rewrite\b|"\([^"\n]*\?\w/;
const MAY_HAVE_EVIDENCE =
  /define_language|\b(Language|FromOp) for|Analysis<|&Subst|fn \w*(eval|fold|interp)/;

export class Project {
  /** The files in a directory that could not be parsed, and those such as `rules.txt` that hide a rule. */
  readonly faults: { path: string; error: InputError }[] = [];
  /** The functions and macros that build rules. A file that only calls `comm("-")` has a rule too. */
  readonly builders = new Set<string>();
  readonly #crates = new Map<string, { rust: RustFile[]; languages: Language[] }>();
  readonly #programs = new Map<string, EgglogFile[]>();

  /** Any domain will do: the rules are only parsed. */
  constructor(private domain: Domain) {}

  /** A file, or those under a directory that have rules. */
  ruleFiles(path: string): RuleFile[] {
    const listing = listDirectory(path);
    if (!listing) return [this.#ruleFile(readCode(path))];
    for (const name of buildersIn(listing.ruleFiles, new Names(this.domain))) {
      this.builders.add(name);
    }
    const mayHaveRules = ({ text }: Source) =>
      MAY_HAVE_RULES.test(text) || [...this.builders].some((name) => text.includes(name));
    const ruleFiles = new Set(listing.ruleFiles);
    return [...ruleFiles, ...listing.otherFiles].flatMap((own) => {
      const file = attempt(() => {
        const source = ruleFiles.has(own) && readCode(own);
        const isWorthParsing = source && (extname(own) !== ".rs" || mayHaveRules(source));
        const found = isWorthParsing ? this.#ruleFile(source) : undefined;
        return found?.rules ? found : hiddenRule(own);
      });
      if (file instanceof InputError) this.faults.push({ path: own, error: file });
      return file instanceof InputError || !file ? [] : [file];
    });
  }

  #ruleFile(source: Source): RuleFile {
    checkpoint();
    const uses = usesIn(source, formatOf(source), this.domain, this.builders);
    if (uses.rules > 0 && uses.format === "egglog") {
      return { ...uses, language: this.#egglogLanguage(uses), rust: [] };
    }
    if (uses.rules === 0 || uses.format !== "egg") return { ...uses, rust: [] };
    const { rust, languages } = this.#crate(source.name);
    const own = { source, tokens: tokenTrees(source) };
    const others = rust.filter((file) => resolve(file.source.name) !== resolve(source.name));
    const named = languages.filter(({ name }) => new RegExp(`\\b${name}\\b`).test(source.text));
    const share = (language: Language) =>
      uses.operators.filter(({ name }) => variantFor(language, name)).length /
      uses.operators.filter(({ args }) => args.length > 0).length;
    // Of languages that have the same operators, the nearest is meant.
    const distance = ({ file }: Language) => relative(source.name, file).length / 1e4;
    const candidates = named.length > 0 ? named : languages.filter((one) => share(one) > 0.9);
    const language = lowest(candidates, (one) => distance(one) - (share(one) || 0));
    return { ...uses, language, rust: [own, ...others] };
  }

  /** The Rust files of the crate that `path` is in: all under its `src`, or without one, those in its directory. */
  #crate(path: string): { rust: RustFile[]; languages: Language[] } {
    const [, src] = /^(.*\bsrc)[\\/]/.exec(path) ?? [];
    return this.#crates.getOrInsertComputed(src ?? dirname(path), (root) => {
      const rust = readable(src ? listDirectory(root)?.ruleFiles ?? [] : filesIn(root), ".rs")
        .filter(({ text }) => MAY_HAVE_EVIDENCE.test(text))
        .flatMap((source) => unlessFaulty(() => ({ source, tokens: tokenTrees(source) })));
      const languages = rust.flatMap((file) => rustLanguages(file, src ? [file, ...rust] : [file]));
      return { rust, languages };
    });
  }

  /** If `rules.egg` uses `Add` and `schema.egg` declares it, both count. Such files are sought in the same directory and the one above. */
  #egglogLanguage({ source, operators }: Uses): Language | undefined {
    const files = [parsedEgglog(source)];
    const missing = new Set(operators.map(({ name }) => name));
    const declaredIn = (file: EgglogFile) =>
      declarationsIn(file).filter(({ name }) => missing.has(name));
    for (const { name } of declaredIn(files[0])) missing.delete(name);
    const hasDatatype = declarationsIn(files[0]).some(({ isTable }) => !isTable);
    if (hasDatatype && ![...missing].some((name) => /^\p{Lu}/u.test(name))) {
      return egglogLanguage(files);
    }

    const others = [...new Set([dirname(source.name), dirname(dirname(source.name))])].flatMap((
      directory,
    ) =>
      this.#programs.getOrInsertComputed(
        directory,
        () =>
          readable(filesIn(directory), ".egg").flatMap((other) =>
            unlessFaulty(() => parsedEgglog(other))
          ),
      )
    );
    for (;;) {
      const next = lowest(others, (file) => -declaredIn(file).length);
      const found = next ? declaredIn(next) : [];
      if (found.length === 0) return egglogLanguage(files);
      for (const { name } of found) missing.delete(name);
      files.push(next!);
    }
  }
}

function readCode(path: string): Source {
  const source = Source.read(path);
  return asCode(source, formatOf(source));
}

function parsedEgglog(source: Source): EgglogFile {
  return { source, forms: new Reader(source, "egglog").readAll() };
}

function filesIn(directory: string): string[] {
  return unlessFaulty(() => reading(directory, (own) => readdirSync(own))).flat().sort().map((
    name,
  ) => join(directory, name));
}

function readable(paths: string[], extension: string): Source[] {
  return paths.filter((path) => extname(path) === extension)
    .flatMap((path) => unlessFaulty(() => readCode(path)));
}

/** A file nearby that cannot be read only gives no evidence. */
function unlessFaulty<T>(read: () => T): T[] {
  const result = attempt(read);
  return result instanceof InputError ? [] : [result];
}
