/** What `verify` gives: an account of every file, rule and verdict. `failures.ts` says which of it fails. */

import type { LeftOut } from "../../formats/rule_paths.ts";
import type { Domain } from "../../language/domain.ts";
import type { RuleEntry } from "../../formats/read_rules.ts";
import type { Verdict } from "../../prove/verdict.ts";
import type { Termination } from "../../rewrite/termination/termination.ts";
import type { Repair } from "../../search/conditions/repair.ts";
import type { InputError } from "../../support/errors.ts";

export interface Account {
  /** Each file that was read, with how many rules it has, judged or not. */
  files: { file: string; rules: number }[];
  /** What a directory has that was not read. */
  leftOut: LeftOut[];
  /** The files and directories that were named, and in which no rule was found. */
  empty: string[];
  /** `<=>` counts as two. */
  rules: JudgedRule[];
  unjudged: UnjudgedRule[];
  setAside: SetAsideRule[];
  loops?: Loops;
  /** The `enumo: allow` comments that accept nothing. */
  idleAllows: { file: string; line: number; reason: string }[];
  /** Blemishes in the files, and the lines of the names that had no effect. */
  warnings: InputError[];
}

export interface Verification extends Account {
  /** Whether there are no `failures`. */
  passed: boolean;
  failures: Failure[];
}

export interface JudgedRule extends RuleEntry {
  /** With several domains, the worst of their verdicts. */
  verdict: Verdict;
  /** The domain that gave that verdict. */
  domain: Domain;
  /** With several domains: the verdict in each that could read the rule. */
  domains?: Record<string, Verdict>;
  /** Whether it is valid, and its right side has a value at some input where its left has none. */
  moreDefined?: boolean;
  /** Null if one was looked for, and none was found. */
  repair?: Repair | null;
}

/** With several domains, a rule that one of them cannot read is here, and also among the `rules`. */
export interface UnjudgedRule {
  file: string;
  line: number;
  reason: string;
  /** The same, with the text of the place. */
  error: InputError;
  /** Whether a comment on it says `enumo: allow`. */
  accepted?: boolean;
}

export interface SetAsideRule {
  file: string;
  line: number;
  /** The name that a line such as `load = aside` has. */
  operator: string;
}

/** Whether greedy rewriting with the rules comes to rest. */
export interface Loops {
  status: "terminates" | "loops" | "unknown";
  /** What holds of the rules as they were read. Absent if the time-out came first. */
  found?: Termination<RuleEntry>;
  /** The guards of which nothing is known, and which may forbid the loop that was found. */
  guards: string[];
  /** How many rules with `<=>` were taken from left to right alone. */
  bothWays: number;
}

export type Failure =
  | { cause: "invalid" | "unproved"; rule: JudgedRule }
  | { cause: "not judged"; rule: UnjudgedRule }
  | { cause: "no rule"; path: string }
  | { cause: "loops" | "may loop" };
