/** Rules from the files that a command is given. */

import { homedir } from "node:os";
import {
  explainVerdict,
  leftToRight,
  listDirectory,
  readCosts,
  readTermEntries,
  refuteExactly,
  type TermEntry,
} from "../../engine/internal.ts";
import { attempt, plural } from "../../engine/support/errors.ts";
import {
  type Costs,
  type Domain,
  InputError,
  Names,
  readRules,
  refute,
  type RuleEntry,
  Ruleset,
  showTerm,
  Source,
  type Term,
  type WriteOptions,
} from "../../mod.ts";
import { warnOfBothWays } from "../output/loops.ts";
import { Places } from "../output/places.ts";
import { note, warn } from "../output/terminal.ts";
import { termArgument } from "./arguments.ts";

export interface InputOptions {
  skipMalformed?: boolean;
  skipFalse?: boolean;
  exact?: boolean;
  opaque?: boolean;
  rename?: string[];
  names?: string[];
}

/** A file this long takes a second or more to read. */
const LONG_FILE = 1_000_000;

/** The files under a directory that may hold rules, in order; undefined for what is no directory. */
function ruleFilesIn(path: string): string[] | undefined {
  const listing = listDirectory(path);
  for (const { path, why } of listing?.leftOut ?? []) note(`${path}: left out: ${why}`);
  return listing?.ruleFiles;
}

export function namesOf(domain: Domain, options: InputOptions): Names {
  const names = new Names(domain);
  for (const path of options.names ?? []) names.read(Source.read(path));
  for (const text of options.rename ?? []) {
    if (names.addRename(text)) continue;
    const old = text.split("=")[0];
    const hint = text === `${old}=${homedir()}`
      ? `; the shell has expanded a ~, so quote it: '${old}=~'`
      : old === ""
      ? `; spaces may set a name with = apart: '= = =='`
      : "";
    throw new InputError(
      `--rename ${text}: expected OLD=NEW, where NEW is an operator or constant of ${domain.name}${hint}`,
    );
  }
  return names;
}

/** Reads a command's rule files, and counts what it had to skip. */
export class RuleFiles {
  /** How many things looked like a rule, and were not read. */
  malformed = 0;
  readonly names: Names;
  readonly #entries: RuleEntry[][] = [];
  #places?: Places;
  #readStdin = false;

  constructor(private domain: Domain, private options: InputOptions) {
    this.names = namesOf(domain, options);
  }

  /** Throws, or with `--skip-malformed` warns and counts. */
  reject(error: InputError): void {
    if (!this.options.skipMalformed) throw error;
    this.#skip(error);
  }

  #skip(error: InputError): void {
    this.malformed++;
    warn(error.message);
  }

  entries(...paths: string[]): RuleEntry[] {
    return paths.flatMap((path) => {
      const found = ruleFilesIn(path);
      const entries = found
        ? found.flatMap((own) => {
          const read = attempt(() => this.#read(Source.read(own)));
          if (!(read instanceof InputError)) return read;
          this.reject(read);
          return [];
        })
        : this.#read(this.#source(path));
      if (entries.length === 0) warn(`${path}: it holds no rule that was read`);
      return entries;
    });
  }

  #read(source: Source): RuleEntry[] {
    if (source.text.length > LONG_FILE) note(`reading ${source.name}`);
    const before = this.malformed;
    const entries = readRules(source, this.domain, {
      names: this.names,
      onMalformed: (error) => this.reject(error),
      onLeftOut: (error) => this.#skip(error),
      onWarning: (error) => warn(error.message),
    });
    if (this.malformed > before) {
      warn(`${source.name}: ${plural(this.malformed - before, "rule")} not judged`);
    }
    this.#entries.push(entries);
    this.#places = undefined;
    return entries;
  }

  /** The rules to rewrite with. `inOrder` takes them as greedy rewriting does. */
  ruleset(paths: string[], inOrder = false): Ruleset {
    const entries = this.skippingFalse(inOrder ? this.#inOrder(paths) : this.entries(...paths));
    const kept = this.options.exact ? this.#withoutInexact(entries) : entries;
    return new Ruleset(this.domain, kept.map(({ rule }) => rule));
  }

  /** With `--skip-false`, the entries that no sample refutes. */
  skippingFalse(entries: RuleEntry[]): RuleEntry[] {
    return this.options.skipFalse ? this.#withoutFalse(entries) : entries;
  }

  #withoutInexact(entries: RuleEntry[]): RuleEntry[] {
    const { domain } = this;
    return entries.filter(({ rule, file, line }) => {
      const isInexact = refuteExactly(domain, rule) && !refute(domain, rule);
      if (isInexact) {
        warn(`${file}:${line}: left out, as it holds only up to ${domain.spec.finer!.upTo}`);
      }
      return !isInexact;
    });
  }

  /** Prior rules are trusted, but one whose sides plainly differ would spoil all that follows. */
  prior(paths: string[] = [], inOrder = false): Ruleset {
    const entries = inOrder ? this.#inOrder(paths) : this.entries(...paths);
    return new Ruleset(this.domain, this.#withoutFalse(entries).map(({ rule }) => rule));
  }

  #withoutFalse(entries: RuleEntry[]): RuleEntry[] {
    return entries.filter(({ rule, file, line }) => {
      const verdict = refute(this.domain, rule);
      if (!verdict || verdict.values.includes(null)) return true;
      const fault = `${file}:${line}: the prior rule ${rule} merges ${showTerm(rule.lhs)} and ${
        showTerm(rule.rhs)
      }, which differ: ${explainVerdict(verdict)}`;
      if (!this.options.skipFalse) {
        throw new InputError(`${fault}; --skip-false leaves such rules out`);
      }
      warn(`${fault}; it is left out`);
      return false;
    });
  }

  #inOrder(paths: string[]): RuleEntry[] {
    const entries = this.entries(...paths);
    const forward = leftToRight(entries);
    warnOfBothWays(entries.length - forward.length);
    return forward;
  }

  /** The terms of a file; of a file of rules, their left sides. `respell` sees each word first. */
  terms(path: string, respell?: (word: string) => string): (TermEntry & { file: string })[] {
    let source = this.#source(path);
    if (respell) source = new Source(source.text.replace(/[^\s()]+/g, respell), source.name);
    return readTermEntries(source, this.domain, {
      names: this.names,
      opaque: this.options.opaque,
      onMalformed: (error) => this.reject(error),
    })
      .map((entry) => ({ ...entry, file: source.name }));
  }

  #source(path: string): Source {
    if (path === "-" && this.#readStdin) {
      throw new InputError("standard input can be read only once");
    }
    this.#readStdin ||= path === "-";
    return Source.read(path);
  }

  /** The costs in a file, if one is named. */
  costs(path: string | undefined): Costs | undefined {
    return path === undefined ? undefined : readCosts(Source.read(path), this.domain, this.names);
  }

  /** A term on the command line; `-` reads it from standard input. */
  term(text: string, name: string): Term {
    return termArgument(this.domain, text, name, this.names);
  }

  /** What the writers need, to keep the user's names for rules and operators. */
  get naming(): WriteOptions {
    const entries = this.#entries.flat();
    const named = entries.filter(({ name }) => name !== undefined);
    const byKey = new Map(named.reverse().map(({ rule, name }) => [rule.key, name]));
    // A guard such as `is_not_zero("?x")` names variables, so guards go by the rule's text. Its key
    // ignores their names.
    const guards = new Map(
      entries.filter(({ guards }) => guards).reverse().map((
        { rule, guards },
      ) => [String(rule), guards]),
    );
    return {
      names: this.names,
      nameOf: (rule) => byKey.size > 0 ? byKey.get(rule.key) : undefined,
      guardsOf: (rule) => guards.size > 0 ? guards.get(String(rule)) : undefined,
    };
  }

  /** Where the rules that have been read are, for showing chains of steps. */
  get places(): Places {
    return this.#places ??= new Places(this.#entries.flat());
  }
}
