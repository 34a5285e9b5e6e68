import { Option } from "@commander-js/extra-typings";
import * as flags from "../flags/common.ts";
import { explainVerdict } from "../../engine/internal.ts";
import { type Repair, repair } from "../../mod.ts";
import { type AnyCommand, readingCommand } from "../flags/command.ts";
import { openDomain } from "../input/arguments.ts";
import { leftToRight, RuleFiles } from "../input/rule_files.ts";
import { deliver, deliverJson, showCounts, timings } from "../output/deliver.ts";
import { reportLoops } from "../output/loops.ts";
import { outcome, progress, warn } from "../output/terminal.ts";
import {
  annotation,
  countVerdicts,
  showVerified,
  type Verified,
  verifiedJson,
  verifyEntries,
} from "../output/verdicts.ts";

export function verifyCommand(): AnyCommand {
  return readingCommand(
    "verify",
    "Check rules, and give a counterexample to each false one.",
    "verify --domain int mine.rules --repair",
    "verify --domain int mine.rules --loops",
    "verify --domain i32 src/rules.rs --names enumo.names --strict --format github",
  )
    .argument("<files...>", "rule files; - is standard input")
    .addOption(flags.domainOption())
    .option("--strict", "exit with 1 also if a rule is unknown or skipped, or if there is none")
    .option(
      "--repair",
      "give each false rule a condition that makes it valid, and weaken the others' conditions",
    )
    .option(
      "--loops",
      "also check that greedy rewriting with the rules, in this order, comes to rest",
    )
    .addOption(flags.costsOption())
    .addOption(flags.effortOption()).addOption(flags.shardOption()).addOption(flags.outOption())
    .addOption(
      new Option("--format <name>", "write annotations for GitHub Actions").choices(
        ["text", "github"] as const,
      ).conflicts("json"),
    )
    .addOption(flags.jsonOption())
    .action(async (paths, options) => {
      const { domain } = await openDomain(options.domain, options);
      const files = new RuleFiles(domain, options);
      const entries = files.entries(...paths);
      const verified = await verifyEntries(domain, options.shard?.(entries) ?? entries, options);
      const counts = countVerdicts(verified);
      const { malformed } = files;
      const loops = options.loops &&
        reportLoops(domain, files, leftToRight(entries), files.costs(options.costs));
      const isComplete = counts.unknown === 0 && malformed === 0 && entries.length > 0 &&
        loops?.status !== "unknown";
      outcome.negative = counts.invalid > 0 || loops?.status === "loops" ||
        Boolean(options.strict && !isComplete);
      const vacuous = verified.filter(({ verdict }) =>
        verdict.status === "valid" && verdict.vacuous
      );
      for (const entry of vacuous) {
        warn(`${entry.file}:${entry.line}: ${NEVER_FIRES}: ${files.show(entry)}`);
      }
      const repairs = new Map<Verified, Repair | undefined>();
      for (const [i, entry] of options.repair ? verified.entries() : []) {
        const { rule, verdict } = entry;
        progress("repair", i, verified.length);
        if (
          verdict.status === "invalid" ||
          (verdict.status === "valid" && rule.condition !== undefined)
        ) {
          repairs.set(entry, await repair(domain, rule, { ...options, verdict }));
        }
      }
      const repairJson = (entry: Verified) => {
        const { rule, weakest } = repairs.get(entry) ?? {};
        return entry.verdict.status === "valid"
          ? { weaker: rule?.toString(), weakest }
          : repairs.has(entry) && { repair: rule?.toString() ?? null, weakest };
      };
      const advice = (entry: Verified) => {
        const found = repairs.get(entry);
        if (!found) {
          return repairs.has(entry) ? "\n    no simple condition was found that repairs it" : "";
        }
        const shown = files.show({ ...entry, name: undefined, rule: found.rule });
        const strength = found.weakest ? "no condition is weaker" : "a weaker condition may exist";
        return `\n    ${found.kind}: ${shown}${
          found.rule.condition === undefined ? "" : `\n    ${strength}`
        }`;
      };
      if (options.json) {
        const head = { domain: domain.name, total: verified.length, ...counts, malformed };
        const notJudged = files.skipped.map(({ place, reason }) => ({
          file: place?.file,
          line: place?.line,
          reason,
        }));
        return deliverJson({
          ...head,
          notJudged,
          loops: loops?.json,
          rules: verified.values().map((entry) => ({
            ...verifiedJson(entry),
            ...repairJson(entry),
          })),
          timings: timings(),
        }, options);
      }
      const doubtful = verified.filter(({ verdict }) => verdict.status !== "valid");
      function* lines() {
        if (options.format === "github") {
          yield* annotations(files, doubtful, vacuous, advice, options.strict);
        } else {
          yield* verified.values()
            .filter((entry) => entry.verdict.status !== "valid" || repairs.get(entry))
            .map((entry) => showVerified(files, entry) + advice(entry));
        }
        yield* loops?.lines(options.format, options.strict) ?? [];
        yield showCounts({ ...counts, ...malformed > 0 && { "not judged": malformed } });
      }
      deliver(lines().map((line) => `${line}\n`), options);
    });
}

const NEVER_FIRES = "the condition can never hold, so the rule never fires";

function annotations(
  files: RuleFiles,
  doubtful: Verified[],
  vacuous: Verified[],
  advice: (entry: Verified) => string,
  strict?: boolean,
): string[] {
  const doubt = strict ? "error" : "warning";
  return [
    ...doubtful.map((entry) => {
      const { status } = entry.verdict;
      return annotation(
        status === "invalid" ? "error" : doubt,
        entry,
        `${status} rule`,
        `${files.show(entry)}\n${explainVerdict(entry.verdict)}${advice(entry)}`,
      );
    }),
    ...vacuous.map((entry) =>
      annotation("warning", entry, "idle rule", `${files.show(entry)}\n${NEVER_FIRES}`)
    ),
    ...files.skipped.flatMap(({ place, reason }) =>
      place ? [annotation(doubt, place, "rule not judged", reason)] : []
    ),
  ];
}
