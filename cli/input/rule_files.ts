/** Rules from the files that a command is given. */

import { join } from "node:path";
import { homedir } from "node:os";
import {
  explainVerdict,
  readCosts,
  readTermEntries,
  showSteps,
  type TermEntry,
} from "../../engine/internal.ts";
import { compareText } from "../../engine/support/collections.ts";
import { attempt, plural } from "../../engine/support/errors.ts";
import { statIfAny } from "../../engine/support/files.ts";
import {
  type ConflictError,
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
  type Step,
  type Term,
  type Verdict,
  type WriteOptions,
} from "../../mod.ts";
import { note, warn } from "../output/terminal.ts";
import { termArgument } from "./arguments.ts";

export interface InputOptions {
  skipMalformed?: boolean;
  skipFalse?: boolean;
  opaque?: boolean;
  rename?: string[];
  names?: string[];
}

/** A file this long takes a second or more to read. */
const LONG_FILE = 1_000_000;

/** The files under a directory that may hold rules, in order; undefined for what is no directory. */
export function ruleFilesIn(path: string): string[] | undefined {
  if (!statIfAny(path)?.isDirectory) return undefined;
  return [...Deno.readDirSync(path)].sort((a, b) => compareText(a.name, b.name)).flatMap(
    ({ name, isDirectory }) => {
      if (/^(\.|target$|node_modules$)/.test(name)) return [];
      return isDirectory
        ? ruleFilesIn(join(path, name))!
        : /\.(rules|rs|egg|rkt)$/i.test(name)
        ? [join(path, name)]
        : [];
    },
  );
}

function namesOf(domain: Domain, options: InputOptions): Names {
  const names = new Names(domain);
  for (const path of options.names ?? []) names.read(Source.read(path));
  for (const text of options.rename ?? []) {
    const pair = names.split(text);
    if (pair) names.add(...pair);
    else {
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
  }
  return names;
}

/** Takes `<=>` from left to right alone, since both ways is a loop. */
export function leftToRight(entries: RuleEntry[]): RuleEntry[] {
  const isWayBack = ({ rule, file, line }: RuleEntry, i: number) =>
    entries[i - 1]?.line === line && entries[i - 1].file === file &&
    entries[i - 1].rule.reverse?.key === rule.key;
  const forward = entries.filter((entry, i) => !isWayBack(entry, i));
  if (forward.length < entries.length) {
    warn(
      `${plural(entries.length - forward.length, "rule")} with <=> taken from left to right alone`,
    );
  }
  return forward;
}

/** Reads a command's rule files, and counts what it had to skip. */
export class RuleFiles {
  /** What looked like a rule, and was not read. */
  readonly skipped: InputError[] = [];
  /** Those among them that are mistakes. */
  readonly rejected: InputError[] = [];
  readonly names: Names;
  /** Where each rule was first met, by its text. */
  readonly #first = new Map<string, RuleEntry>();
  readonly #all: RuleEntry[][] = [];
  #readStdin = false;

  /** `sources` keeps the files for readers in other domains. */
  constructor(
    private domain: Domain,
    private options: InputOptions,
    private sources?: Map<string, Source>,
  ) {
    this.names = namesOf(domain, options);
  }

  get malformed(): number {
    return this.skipped.length;
  }

  /** Throws, or with `--skip-malformed` warns and counts. */
  reject(error: InputError): void {
    if (!this.options.skipMalformed) throw error;
    this.rejected.push(error);
    this.#skip(error);
  }

  #skip(error: InputError): void {
    this.skipped.push(error);
    warn(error.message);
  }

  entries(...paths: string[]): RuleEntry[] {
    return paths.flatMap((path) => {
      const found = ruleFilesIn(path);
      if (!found) return this.#read(this.#source(path), false);
      // One odd file must not keep a project's others from being read.
      const entries = found.flatMap((own) => {
        const read = attempt(() => this.#read(this.#source(own), true));
        return read instanceof InputError ? (this.#skip(read), []) : read;
      });
      if (entries.length === 0) warn(`${path}: it holds no rule that was read`);
      return entries;
    });
  }

  #read(source: Source, isOneOfMany: boolean): RuleEntry[] {
    if (source.text.length > LONG_FILE) note(`reading ${source.name}`);
    const before = this.malformed;
    const entries = readRules(source, this.domain, {
      names: this.names,
      onMalformed: (error) => isOneOfMany ? this.#skip(error) : this.reject(error),
      onLeftOut: (error) => this.#skip(error),
      onWarning: (error) => warn(error.message),
    });
    if (this.malformed > before) {
      warn(`${source.name}: ${plural(this.malformed - before, "rule")} not judged`);
    } else if (entries.length === 0 && !isOneOfMany) warn(`${source.name}: it holds no rule`);
    this.#all.push(entries);
    return entries;
  }

  ruleset(paths: string[]): Ruleset {
    const entries = this.entries(...paths);
    return new Ruleset(
      this.domain,
      (this.options.skipFalse ? this.#withoutFalse(entries) : entries).map(({ rule }) => rule),
    );
  }

  /** Prior rules are trusted, but one whose sides plainly differ would spoil all that follows. */
  prior(paths: string[] = [], inOrder = false): Ruleset {
    const entries = inOrder ? this.inOrder(...paths) : this.entries(...paths);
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

  /** The rules as greedy rewriting takes them. */
  inOrder(...paths: string[]): RuleEntry[] {
    return leftToRight(this.entries(...paths));
  }

  /** The terms of a file; of a file of rules, their left sides. */
  terms(path: string): (TermEntry & { file: string })[] {
    const source = this.#source(path);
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
    return this.sources?.getOrInsertComputed(path, Source.read) ?? Source.read(path);
  }

  /** The costs in a file, if one is named. */
  costs(path: string | undefined): Costs | undefined {
    return path === undefined ? undefined : readCosts(Source.read(path), this.domain, this.names);
  }

  /** A term on the command line; `-` reads it from standard input. */
  term(text: string, name: string): Term {
    return termArgument(this.domain, text, name, this.names);
  }

  #entryOf(rule: string): RuleEntry | undefined {
    for (const entry of this.#all.splice(0).flat()) {
      if (!this.#first.has(String(entry.rule))) this.#first.set(String(entry.rule), entry);
    }
    return this.#first.get(rule);
  }

  /** What the writers need, to keep the user's names for rules and operators. */
  get naming(): WriteOptions {
    const entries = [...this.#first.values(), ...this.#all.flat()];
    const named = entries.filter(({ name }) => name !== undefined);
    const byKey = new Map(named.reverse().map(({ rule, name }) => [rule.key, name]));
    // A guard names variables, so it goes with the rule as that was spelled.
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

  /** A rule in the user's own operators, with its name. */
  show({ rule, name, written }: RuleEntry): string {
    const [lhs, rhs, condition] = [rule.lhs, rule.rhs, rule.condition].map((part) =>
      part && this.names.spell(part)
    );
    return `${written ?? rule.with({ lhs, rhs, condition })}${name ? `  # ${name}` : ""}`;
  }

  /** A verdict with its values in the user's own spelling. */
  spelled(verdict: Verdict): Verdict {
    if (verdict.status !== "invalid") return verdict;
    const spell = (value: string) => this.names.spell(value) as string;
    const witness = Object.fromEntries(
      Object.entries(verdict.witness).map(([name, value]) => [name, spell(value)]),
    );
    return {
      ...verdict,
      witness,
      values: [
        verdict.values[0] && spell(verdict.values[0]),
        verdict.values[1] && spell(verdict.values[1]),
      ],
    };
  }

  /** The steps, each with its rule's name and place. */
  placed(steps: readonly Step[]): Step[] {
    return steps.map((step) => {
      const { name, file, line } = this.#entryOf(step.rule ?? "") ?? {};
      return {
        ...step,
        name,
        file,
        line,
        conditions: step.conditions?.map((chain) => this.placed(chain)),
      };
    });
  }

  showSteps(steps: readonly Step[]): string {
    return showSteps(steps, (rule) => {
      const entry = this.#entryOf(rule);
      return entry && `${entry.name ? `${entry.name}, ` : ""}${entry.file}:${entry.line}`;
    });
  }

  /** What went wrong, with its chain. */
  showConflict({ terms, evidence, steps }: ConflictError): string {
    const chain = steps ? `\n${this.showSteps(steps).replace(/^/gm, "    ")}` : "";
    return `the rules merge ${terms[0]} and ${terms[1]}, ${evidence}${chain}`;
  }
}
