/** What `verify` says: to people, to GitHub, and as JSON. */

import { explainVerdict, givesMoreValues } from "../../engine/internal.ts";
import { distinctBy, lowest, sortedBy, sum } from "../../engine/support/collections.ts";
import { plural } from "../../engine/support/errors.ts";
import type { InputError, Repair } from "../../mod.ts";
import { isBounded, showCounts } from "./deliver.ts";
import type { InDomain } from "./domains.ts";
import type { LoopReport } from "./loops.ts";
import {
  annotation,
  countVerdicts,
  showVerified,
  statusOf,
  type Verified,
  verifiedJson,
} from "./verdicts.ts";

type Placed = Verified & { within: InDomain };

const NEVER_FIRES = "the condition can never hold, so the rule never fires";
const MOST_CAUSES = 12;

export class VerifyReport {
  readonly #skipped: InputError[];
  readonly #loops?: LoopReport;
  readonly #moreDefined: Set<Verified>;

  /** `loops` has a report for each domain, or none. */
  constructor(
    private all: InDomain[],
    private verified: Placed[],
    loops: LoopReport[],
    private repairs: ReadonlyMap<Verified, Repair | undefined>,
    private options: { strict?: boolean; allowTested?: boolean; format?: "text" | "github" },
  ) {
    const skipped = all.flatMap(({ files }) => files.skipped);
    this.#skipped = all.length === 1
      ? skipped
      : distinctBy(skipped, ({ place }) => `${place?.file}:${place?.line}`);
    this.#loops = lowest(loops, ({ status }) => ["loops", "unknown", "terminates"].indexOf(status));
    this.#moreDefined = new Set(
      verified.filter(({ within, rule, verdict, isImplication }) =>
        verdict.status === "valid" && !isImplication && givesMoreValues(within.domain, rule)
      ),
    );
  }

  get fails(): boolean {
    const { strict, allowTested } = this.options;
    const verdicts = this.verified.filter(({ accepted }) => !accepted).map(({ verdict }) =>
      verdict
    );
    const isComplete =
      verdicts.every((verdict) =>
        verdict.status !== "unknown" || (allowTested && verdict.tested)
      ) &&
      this.#skipped.length === 0 && this.all[0].entries.length > 0 &&
      this.#loops?.status !== "unknown";
    return verdicts.some(({ status }) => status === "invalid") || this.#loops?.status === "loops" ||
      Boolean(strict && !isComplete);
  }

  get #vacuous(): Placed[] {
    return this.verified.filter(({ verdict }) => verdict.status === "valid" && verdict.vacuous);
  }

  get #accepted(): number {
    return this.verified.filter(({ accepted, verdict }) => accepted && verdict.status !== "valid")
      .length;
  }

  warnings(): string[] {
    const warning = (entry: Placed, text: string) =>
      `${entry.file}:${entry.line}: ${text}: ${entry.within.files.show(entry)}`;
    const lines = Map.groupBy(
      this.verified.filter(({ accepted }) => accepted),
      ({ file, line }) => `${file}:${line}`,
    ).values();
    return [
      ...this.#vacuous.map((entry) => warning(entry, NEVER_FIRES)),
      ...lines.filter((entries) => entries.every(({ verdict }) => verdict.status === "valid")).map((
        [entry],
      ) => warning(entry, "a comment allows it to be false, but it is valid")),
    ];
  }

  /** Why rules were not judged, the commonest first. */
  #causes(): { cause: string; count: number }[] {
    const groups = Map.groupBy(
      this.#skipped,
      ({ reason }) => reason.replace(/^not judged: /, "").replace(/, which has [^;]*/, ""),
    );
    return sortedBy(groups, ([, { length }]) => -length).map(([cause, { length }]) => ({
      cause,
      count: length,
    }));
  }

  json(): Record<string, unknown> {
    const { verified, repairs } = this;
    const names = this.all.map(({ domain }) => domain.name);
    const repairJson = (entry: Verified) => {
      const { rule, weakest } = repairs.get(entry) ?? {};
      return entry.verdict.status === "valid"
        ? { weaker: rule?.toString(), weakest }
        : repairs.has(entry) && { repair: rule?.toString() ?? null, weakest };
    };
    return {
      domain: names.at(-1),
      domains: names.length > 1 ? names : undefined,
      total: verified.length,
      ...countVerdicts(verified),
      bounded: verified.filter(isBounded).length,
      accepted: this.#accepted,
      moreDefined: this.#moreDefined.size,
      malformed: this.#skipped.length,
      notJudged: this.#skipped.map(({ place, reason }) => ({
        file: place?.file,
        line: place?.line,
        reason,
      })),
      causes: this.#causes(),
      loops: this.#loops?.json,
      rules: verified.values().map((entry) => ({
        ...verifiedJson(entry),
        ...repairJson(entry),
        moreDefined: this.#moreDefined.has(entry) || undefined,
      })),
    };
  }

  #advice(entry: Placed): string {
    const found = this.repairs.get(entry);
    if (!found) {
      return this.repairs.has(entry) ? "\n    no simple condition was found that repairs it" : "";
    }
    const shown = entry.within.files.show({
      ...entry,
      name: undefined,
      written: undefined,
      rule: found.rule,
    });
    const strength = found.weakest ? "no condition is weaker" : "a weaker condition may exist";
    return `\n    ${found.kind}: ${shown}${
      found.rule.condition === undefined ? "" : `\n    ${strength}`
    }`;
  }

  *lines(): Generator<string> {
    const { verified, options: { format, strict } } = this;
    if (format === "github") yield* this.#annotations();
    else {
      yield* verified.values().filter((entry) =>
        entry.verdict.status !== "valid" || entry.verdict.upTo || this.repairs.get(entry)
      )
        .map((entry) => showVerified(entry.within.files, entry) + this.#advice(entry));
    }
    yield* this.#loops?.lines(format, strict) ?? [];
    const causes = this.#causes();
    for (const { cause, count } of causes.slice(0, MOST_CAUSES)) {
      yield `${count} not judged: ${cause}`;
    }
    if (causes.length > MOST_CAUSES) {
      yield `${
        sum(causes.slice(MOST_CAUSES).map(({ count }) => count))
      } not judged for other causes; --json has them all`;
    }
    const inexact = verified.flatMap(({ verdict }) =>
      verdict.status === "valid" && verdict.upTo || []
    );
    if (inexact.length > 0) {
      yield `only up to ${inexact[0]}: ${
        plural(inexact.length, "valid rule")
      }; --exact refuses such rules`;
    }
    if (this.#moreDefined.size > 0) {
      yield `a value where there was none: ${
        plural(this.#moreDefined.size, "valid rule")
      }; --agreement everywhere refuses such rules`;
    }
    const [counts, bounded] = [countVerdicts(verified), verified.filter(isBounded).length];
    const more = Object.entries({
      bounded,
      "accepted": this.#accepted,
      "not judged": this.#skipped.length,
    }).filter(([, count]) => count > 0);
    yield showCounts({ ...counts, unknown: counts.unknown - bounded, ...Object.fromEntries(more) });
  }

  #annotations(): string[] {
    const { strict, allowTested } = this.options;
    const doubt = strict ? "error" : "warning";
    return [
      ...this.verified.filter(({ verdict, accepted }) => verdict.status !== "valid" && !accepted)
        .map((entry) => {
          const { verdict, within: { files } } = entry;
          const level = verdict.status === "invalid"
            ? "error"
            : verdict.status === "unknown" && verdict.tested && allowTested
            ? "warning"
            : doubt;
          return annotation(
            level,
            entry,
            statusOf(entry).replace(/^\w+/, "$& rule"),
            `${files.show(entry)}\n${explainVerdict(files.spelled(verdict))}${this.#advice(entry)}`,
          );
        }),
      ...this.#vacuous.map((entry) =>
        annotation(
          "warning",
          entry,
          "idle rule",
          `${entry.within.files.show(entry)}\n${NEVER_FIRES}`,
        )
      ),
      ...this.#skipped.flatMap(({ place, reason }) =>
        place ? [annotation(doubt, place, "rule not judged", reason)] : []
      ),
    ];
  }
}
