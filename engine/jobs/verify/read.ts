/** Reads the files and directories that `verify` is given, in each of its domains. */

import { idleAllow } from "../../formats/allow.ts";
import type { Names } from "../../formats/names.ts";
import { type FoundRule, readFile } from "../../formats/read_file.ts";
import { asNotJudged, isMalformed } from "../../formats/read_rules.ts";
import { firstSignOfRule } from "../../formats/readers/detect.ts";
import { buildersIn } from "../../formats/readers/from_egg.ts";
import { listDirectory, reading } from "../../formats/rule_paths.ts";
import type { Domain } from "../../language/domain.ts";
import type { RuleEntry } from "../../paper/reading.ts";
import { asRule } from "../../paper/rule.ts";
import { attempt, InputError } from "../../support/errors.ts";
import { inputLimits } from "../../support/limits.ts";
import { Source } from "../../support/source.ts";
import type { Account } from "./account.ts";

export interface ReadSettings {
  strict?: boolean;
  /** Whether a malformed rule is only not judged. Otherwise it is thrown. */
  skipMalformed?: boolean;
  /** Files and directories to leave out of the directories that are named. */
  exclude?: readonly string[];
  /** Files that have rules and are not to be read. Each counts as a rule that is not judged, unless it is an input too. */
  unchecked?: readonly string[];
}

/** One direction of a rule, as each domain that could read it has it. */
export type Readings = Map<Domain, RuleEntry>;

/** What is known before any proof. */
export class Inventory {
  readonly account: Omit<Account, "rules" | "loops"> = {
    files: [],
    leftOut: [],
    empty: [],
    unjudged: [],
    setAside: [],
    idleAllows: [],
    warnings: [],
  };
  readonly rules: Readings[] = [];
  /** The rules that a comment accepts. The comment is needless if every domain reads and proves them. */
  readonly allowed: { file: string; line: number; rules: Readings[]; isRead: boolean }[] = [];

  readonly #builders = new Set<string>();

  /** `names` has one for each domain. */
  constructor(private names: readonly Names[], private settings: ReadSettings) {}

  addAll(inputs: readonly (string | Source)[]): void {
    const { files, leftOut, empty } = this.account;
    const opened = inputs.map((input) =>
      typeof input === "string"
        ? listDirectory(input, this.settings.exclude) ?? Source.read(input)
        : input
    );
    const all = opened.flatMap((one): (string | Source)[] =>
      one instanceof Source ? [one] : one.ruleFiles
    );
    this.#noteBuilders(all);
    for (const [i, one] of opened.entries()) {
      const before = files.length;
      if (one instanceof Source) this.#addFile(one, true);
      else {
        for (const entry of one.leftOut) leftOut.push(entry);
        for (const path of one.ruleFiles) this.#addListed(path);
        for (const path of one.otherFiles) this.#addOther(path);
      }
      if (files.slice(before).every(({ rules }) => rules === 0)) {
        empty.push(one instanceof Source ? one.name : inputs[i] as string);
      }
    }
    for (const path of this.settings.unchecked ?? []) {
      if (files.some(({ file }) => file === path)) continue;
      const reason = `not judged: the rules of ${path}, which the names file marks @unchecked; ` +
        `"enumo init other.names --from ${path}" drafts names for them; then delete the @unchecked line`;
      this.#addUnread(path, new InputError(reason));
    }
  }

  /** Each Rust file is read alone, so `comm("-")` in one has to be known for a rule if another defines `comm`. */
  #noteBuilders(files: readonly (string | Source)[]): void {
    const rust = files.filter((file) => /\.rs$/i.test(typeof file === "string" ? file : file.name));
    for (const file of rust.length > 1 ? rust : []) {
      const source = typeof file === "string" ? Source.skim(file) : file;
      for (const name of buildersIn(source, this.names[0])) this.#builders.add(name);
    }
  }

  /** With `skipMalformed`, one odd file does not keep a project's others from being read. */
  #addListed(path: string): void {
    const error = attempt(() => this.#addFile(Source.read(path), false));
    if (!error) return;
    if (!this.settings.skipMalformed) throw error;
    this.#addUnread(path, error);
  }

  /** A file such as `rules.txt` is not read, since its name does not say what it is. It must not hide a rule. */
  #addOther(path: string): void {
    const isProse = /\.(md|names)$/i.test(path);
    const isSmall = () => reading(path, Deno.statSync).size <= inputLimits.bytes;
    const source = !isProse && isSmall() && Source.skim(path);
    const why = "a directory is read only for its .rules, .rs, .egg and .rkt files";
    if (source && this.#hidesRule(source, `${why}; name this file too, or --exclude it`)) return;
    this.account.leftOut.push({ path, why: "another kind of file", isOtherFile: true });
  }

  #hidesRule(source: Source, why: string): boolean {
    const offset = firstSignOfRule(source.text);
    if (offset === undefined) return false;
    const reason = `not judged: this looks like a rule, but ${why}`;
    this.#addUnread(source.name, source.error(offset, reason));
    return true;
  }

  #addUnread(file: string, error: InputError): void {
    this.account.files.push({ file, rules: 1 });
    this.account.unjudged.push({ file, line: error.place?.line ?? 1, reason: error.reason, error });
  }

  #addFile(source: Source, isNamed: boolean): void {
    const { files, warnings, idleAllows } = this.account;
    const file = source.name;
    const contents = this.names.map((names) => readFile(source, names, this.#builders));
    for (const warning of contents[0].warnings) warnings.push(warning);
    for (const { place, reason } of contents[0].strayAllows) {
      idleAllows.push({ file, line: place!.line, reason: idleAllow(reason) });
    }

    const rules = matchedUp(contents.map(({ rules }) => rules));
    // A `.rules` file that starts with a line of Rust is taken for Rust, in which it has no rule.
    const isSuspect = rules.length === 0 && /\.rules$/i.test(file);
    if (isSuspect && this.#hidesRule(source, "the file as a whole is in no format that is read")) {
      return;
    }
    files.push({ file, rules: rules.length });

    // Without `strict` nothing else would show that the domain or the names are wrong.
    const isNothingRead = isNamed && this.settings.strict === false &&
      contents.every(({ rules }) => rules.every(({ entries }) => entries.length === 0));
    for (const inEach of rules) {
      const isWrong = (one?: FoundRule) =>
        one?.fault && !one.accepted && isMalformed(one.fault, isNothingRead);
      if (inEach.every(isWrong) && !this.settings.skipMalformed) throw inEach[0]!.fault!.error;
      this.#addRule(file, inEach);
    }
  }

  #addRule(file: string, inEach: (FoundRule | undefined)[]): void {
    const { unjudged, setAside, idleAllows } = this.account;
    const { line, accepted, setAside: operator } = inEach.find(Boolean)!;
    if (operator !== undefined) {
      setAside.push({ file, line, operator });
      if (accepted) idleAllows.push({ file, line, reason: idleAllow("the rule is set aside") });
      return;
    }
    const directions: Readings[] = [];
    for (const [i, { domain }] of this.names.entries()) {
      for (const [direction, entry] of inEach[i]?.entries.entries() ?? []) {
        directions[direction] ??= new Map();
        directions[direction].set(domain, { ...entry, rule: asRule(entry.rule) });
      }
    }
    this.rules.push(...directions);

    const unread = inEach.find((one) => one?.fault);
    if (unread) {
      const error = asNotJudged(unread.fault!);
      const { reason, place } = error;
      unjudged.push({ file, line: place?.line ?? line, reason, error, accepted: unread.accepted });
    }
    if (accepted) this.allowed.push({ file, line, rules: directions, isRead: !unread });
  }
}

/** From a list of rules for each domain, to a list of domains for each rule. Rules are told by where they start. */
function matchedUp(lists: FoundRule[][]): (FoundRule | undefined)[][] {
  if (lists.length === 1) return lists[0].map((rule) => [rule]);
  const byPlace = new Map<string, (FoundRule | undefined)[]>();
  for (const [i, rules] of lists.entries()) {
    for (const [place, here] of Map.groupBy(rules, ({ line, column }) => `${line}:${column}`)) {
      for (const [k, rule] of here.entries()) {
        byPlace.getOrInsert(`${place} ${k}`, lists.map(() => undefined))[i] = rule;
      }
    }
  }
  return [...byPlace.values()];
}
