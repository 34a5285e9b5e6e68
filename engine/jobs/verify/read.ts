/** Reads the files and directories that `verify` is given, in each of its domains. */

import { idleAllow } from "../../formats/allow.ts";
import type { Names } from "../../formats/names.ts";
import { type FoundRule, readFile } from "../../formats/read_file.ts";
import { asNotJudged, isMalformed, type RuleEntry } from "../../formats/read_rules.ts";
import { buildersIn } from "../../formats/readers/from_egg.ts";
import { hiddenRule, listDirectory } from "../../formats/rule_paths.ts";
import type { Domain } from "../../language/domain.ts";
import { attempt, InputError } from "../../support/errors.ts";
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

  /** The Rust functions and macros that build rules, in any of the files. */
  #builders = new Set<string>();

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
    if (all.length > 1) this.#builders = new Set(buildersIn(all, this.names[0]));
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

  /** With `skipMalformed`, one odd file does not keep a project's others from being read. */
  #addListed(path: string): void {
    const error = attempt(() => this.#addFile(Source.read(path), false));
    if (!error) return;
    if (!this.settings.skipMalformed) throw error;
    this.#addUnread(path, error);
  }

  #addOther(path: string): void {
    const hidden = hiddenRule(path);
    if (hidden) this.#addHidden(path, hidden, "; name this file too, or --exclude it");
    else this.account.leftOut.push({ path, why: "another kind of file", isOtherFile: true });
  }

  #addHidden(file: string, { reason, place }: InputError, advice = ""): void {
    this.#addUnread(file, new InputError(`not judged: ${reason}${advice}`, place));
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
    const hidden = rules.length === 0 && /\.rules$/i.test(file) && hiddenRule(source);
    if (hidden) return this.#addHidden(file, hidden);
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
    // One egglog rule may have an action that is set aside, and another that the comment accepts.
    const accepted = contents[0].rules.filter(({ accepted }) => accepted);
    for (const [line, own] of Map.groupBy(accepted, ({ line }) => line)) {
      if (own.some(({ setAside }) => setAside === undefined)) continue;
      idleAllows.push({ file, line, reason: idleAllow("the rule is set aside") });
    }
  }

  #addRule(file: string, inEach: (FoundRule | undefined)[]): void {
    const { unjudged, setAside } = this.account;
    const { line, accepted, setAside: operator } = inEach.find(Boolean)!;
    if (operator !== undefined) {
      setAside.push({ file, line, operator });
      return;
    }
    const directions: Readings[] = [];
    for (const [i, { domain }] of this.names.entries()) {
      for (const [direction, entry] of inEach[i]?.entries.entries() ?? []) {
        directions[direction] ??= new Map();
        directions[direction].set(domain, entry);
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
