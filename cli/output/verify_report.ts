/** Prints the account that `verify` gives: for people, for GitHub, and as JSON. It decides nothing. */

import type { JudgedRule, Verification } from "../../engine/internal.ts";
import { sortedBy, sum } from "../../engine/support/collections.ts";
import { plural } from "../../engine/support/errors.ts";
import type { Names } from "../../mod.ts";
import { isBounded, showCounts } from "./deliver.ts";
import { annotation } from "./github.ts";
import { loopsAnnotations, loopsJson, loopsText, warnOfBothWays } from "./loops.ts";
import { note, warn } from "./terminal.ts";
import {
  countVerdicts,
  explainSpelled,
  showEntry,
  showVerified,
  statusOf,
  verifiedJson,
} from "./verdicts.ts";

const NEVER_FIRES = "the condition can never hold, so the rule never fires";
const NO_RULE = "no rule was found in it";
const MOST_CAUSES = 12;

const isVacuous = ({ verdict }: JudgedRule): boolean =>
  verdict.status === "valid" && verdict.vacuous === true;

/** How often each key occurs, the commonest first. */
function tally<T>(items: readonly T[], keyOf: (item: T) => string): [string, number][] {
  const groups = sortedBy(Map.groupBy(items, keyOf), ([, { length }]) => -length);
  return groups.map(([key, { length }]) => [key, length]);
}

export class VerifyReport {
  /** `names` has one for each domain. */
  constructor(private account: Verification, private names: readonly Names[]) {}

  #namesOf({ domain }: JudgedRule): Names {
    return this.names.find((names) => names.domain === domain)!;
  }

  get #accepted(): number {
    const { rules, unjudged } = this.account;
    const unproved = rules.filter(({ verdict }) => verdict.status !== "valid");
    return [...unproved, ...unjudged].filter(({ accepted }) => accepted).length;
  }

  /** Why rules were not judged, without what differs from rule to rule. */
  get #causes(): [string, number][] {
    return tally(
      this.account.unjudged.filter(({ accepted }) => !accepted),
      ({ reason }) => reason.replace(/^not judged: /, "").replace(/, which has [^;]*/, ""),
    );
  }

  /** What goes to standard error, whatever the format. */
  warn(): void {
    const { warnings, unjudged, idleAllows, rules, loops } = this.account;
    for (const { message } of warnings) warn(message);
    for (const { error, accepted } of unjudged) if (!accepted) warn(error.message);
    for (const { file, line, reason } of idleAllows) warn(`${file}:${line}: ${reason}`);
    for (const rule of rules.filter(isVacuous)) {
      warn(`${rule.file}:${rule.line}: ${NEVER_FIRES}: ${showEntry(rule)}`);
    }
    warnOfBothWays(loops?.bothWays ?? 0);
  }

  /** A run with no false rule in it may still fail, and its reader needs to know what to do. */
  advise(): void {
    const count = (wanted: string) =>
      this.account.failures.filter(({ cause }) => cause === wanted).length;
    const open = count("unproved") + count("not judged");
    if (open === 0) return;
    note(
      `a pass needs a proof of each rule, and ${plural(open, "has", "have")} none; a comment ` +
        `"enumo: allow" accepts one, and a names line such as "load = aside" sets an operator's rules aside`,
    );
  }

  json(): Record<string, unknown> {
    const { passed, files, leftOut, empty, rules, unjudged, setAside, idleAllows, loops } =
      this.account;
    const domains = this.names.map(({ domain }) => domain.name);
    const repairJson = ({ verdict, repair }: JudgedRule) =>
      verdict.status === "valid"
        ? { weaker: repair?.rule.toString(), weakest: repair?.weakest }
        : { repair: repair && String(repair.rule), weakest: repair?.weakest };
    return {
      domain: domains.at(-1),
      domains: domains.length > 1 ? domains : undefined,
      passed,
      total: rules.length,
      ...countVerdicts(rules),
      bounded: rules.filter(isBounded).length,
      accepted: this.#accepted,
      moreDefined: rules.filter(({ moreDefined }) => moreDefined).length,
      malformed: unjudged.length,
      notJudged: unjudged.map(({ error: _, ...fields }) => fields),
      causes: this.#causes.map(([cause, count]) => ({ cause, count })),
      setAside,
      idleAllows,
      files,
      leftOut,
      empty,
      loops: loops && loopsJson(loops),
      rules: rules.values().map((rule) => ({
        ...verifiedJson(rule),
        ...repairJson(rule),
        moreDefined: rule.moreDefined,
      })),
    };
  }

  *text(): Generator<string> {
    const { rules, empty, loops } = this.account;
    for (const rule of rules) {
      const { verdict, repair } = rule;
      if (verdict.status === "valid" && !verdict.upTo && !repair) continue;
      yield showVerified(this.#namesOf(rule), rule) + this.#repairOf(rule);
    }
    for (const path of empty) yield `${path}: ${NO_RULE}`;
    if (loops) yield* loopsText(loops);
    yield* this.#summary();
  }

  /** What fails is an error, and what is only doubtful is a warning. */
  *annotations(): Generator<string> {
    const { rules, unjudged, empty, idleAllows, loops, failures } = this.account;
    const failing = new Set<unknown>(
      failures.map((one) => "rule" in one ? one.rule : "path" in one ? one.path : loops),
    );
    const levelOf = (subject: unknown) => failing.has(subject) ? "error" : "warning";
    for (const rule of rules) {
      if (isVacuous(rule)) {
        yield annotation("warning", rule, "idle rule", `${showEntry(rule)}\n${NEVER_FIRES}`);
      }
      if (rule.verdict.status === "valid" || rule.accepted) continue;
      const why = explainSpelled(this.#namesOf(rule), rule.verdict) + this.#repairOf(rule);
      const title = statusOf(rule).replace(/^\w+/, "$& rule");
      yield annotation(levelOf(rule), rule, title, `${showEntry(rule)}\n${why}`);
    }
    for (const rule of unjudged.filter(({ accepted }) => !accepted)) {
      const why = rule.reason.replace(/^not judged: /, "");
      yield annotation(levelOf(rule), rule, "rule not judged", why);
    }
    for (const path of empty) {
      yield annotation(levelOf(path), undefined, "no rule", `${path}: ${NO_RULE}`);
    }
    for (const allow of idleAllows) {
      yield annotation("warning", allow, "idle comment", allow.reason);
    }
    if (loops) yield* loopsAnnotations(loops, failing.has(loops));
    yield* this.#summary();
  }

  #repairOf(judged: JudgedRule): string {
    const { repair, verdict, written } = judged;
    if (repair === null && verdict.status === "invalid") {
      return "\n    no simple condition was found that repairs it";
    }
    if (!repair) return "";
    const { rule, kind, weakest } = repair;
    // A rule that was written in the domain's own names stays in them.
    const [lhs, rhs, condition] = [rule.lhs, rule.rhs, rule.condition].map((part) =>
      part && written ? this.#namesOf(judged).spell(part) : part
    );
    const strength = weakest ? "no condition is weaker" : "a weaker condition may exist";
    const shown = `\n    ${kind}: ${rule.with({ lhs, rhs, condition })}`;
    return condition === undefined ? shown : `${shown}\n    ${strength}`;
  }

  *#summary(): Generator<string> {
    const { rules, unjudged, setAside, leftOut } = this.account;
    const otherFiles = leftOut.filter(({ isOtherFile }) => isOtherFile).length;
    for (const { path, why, isOtherFile } of leftOut) {
      if (!isOtherFile) yield `${path}: left out: ${why}`;
    }
    if (otherFiles > 0) {
      yield `${plural(otherFiles, "file")} of other kinds left out; --json names each`;
    }

    const causes = this.#causes;
    for (const [cause, count] of causes.slice(0, MOST_CAUSES)) {
      yield `${count} not judged: ${cause}`;
    }
    const others = sum(causes.slice(MOST_CAUSES).map(([, count]) => count));
    if (others > 0) yield `${others} not judged for other causes; --json has them all`;
    if (setAside.length > 0) {
      const counts = tally(setAside, ({ operator }) => operator);
      yield `set aside: ${counts.map(([name, count]) => `${count} with ${name}`).join(", ")}`;
    }

    const inexact = rules.flatMap(({ verdict }) =>
      verdict.status === "valid" && verdict.upTo || []
    );
    if (inexact.length > 0) {
      const count = plural(inexact.length, "valid rule");
      yield `only up to ${inexact[0]}: ${count}; --exact refuses such rules`;
    }
    const moreDefined = rules.filter(({ moreDefined }) => moreDefined).length;
    if (moreDefined > 0) {
      const count = plural(moreDefined, "valid rule");
      yield `a value where there was none: ${count}; --agreement everywhere refuses such rules`;
    }

    const counts = countVerdicts(rules);
    const bounded = rules.filter(isBounded).length;
    const more = Object.entries({
      "bounded": bounded,
      "not judged": unjudged.length,
      "accepted": this.#accepted,
      "set aside": setAside.length,
    }).filter(([, count]) => count > 0);
    yield showCounts({ ...counts, unknown: counts.unknown - bounded, ...Object.fromEntries(more) });
  }
}
