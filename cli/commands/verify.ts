import { Option } from "@commander-js/extra-typings";
import * as flags from "../flags/common.ts";
import { explainVerdict, givesMoreValues } from "../../engine/internal.ts";
import { distinctBy } from "../../engine/support/collections.ts";
import { plural } from "../../engine/support/errors.ts";
import { type InputError, type Repair, repair } from "../../mod.ts";
import { type AnyCommand, readingCommand } from "../flags/command.ts";
import { leftToRight, type RuleFiles } from "../input/rule_files.ts";
import { deliver, deliverJson, showCounts, timings } from "../output/deliver.ts";
import { merged, readInEach } from "../output/domains.ts";
import { reportLoops, UNFINISHED } from "../output/loops.ts";
import { outcome, progress, warn } from "../output/terminal.ts";
import {
  annotation,
  countVerdicts,
  isBounded,
  showVerified,
  statusOf,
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
    "verify -d i8 -d i32 -d i64 mine.rules",
    "verify --domain i32 src/rules.rs --names enumo.names --strict --format github",
  )
    .argument("<files...>", "rule files; - is standard input")
    .addOption(flags.domainsOption()).addOption(flags.timeoutOption())
    .option("--strict", "exit with 1 also if a rule is unknown or skipped, or if there is none")
    .option(
      "--repair",
      "give each false rule a condition that makes it valid, and weaken the others' conditions",
    )
    .option(
      "--loops",
      "also check that greedy rewriting with the rules, in this order, comes to rest",
    )
    .option("--allow-tested", "let --strict accept the rules that are bounded, or pass every test")
    .addOption(flags.costsOption())
    .addOption(flags.effortOption()).addOption(flags.shardOption()).addOption(flags.outOption())
    .addOption(
      new Option("--format <name>", "write annotations for GitHub Actions").choices(
        ["text", "github"] as const,
      ).conflicts("json"),
    )
    .addOption(flags.jsonOption())
    .action(async (paths, options) => {
      const all = await readInEach(options.domain, paths, options);
      const [{ files, entries }] = all;
      const verified = merged(
        all,
        await Array.fromAsync(
          all,
          ({ domain, entries }) =>
            verifyEntries(domain, options.shard?.(entries) ?? entries, options),
        ),
      );
      const counts = countVerdicts(verified);
      const skipped = all.length === 1
        ? files.skipped
        : distinctBy(all.flatMap(({ files }) => files.skipped), ({ place }) =>
          `${place?.file}:${place?.line}`);
      const malformed = skipped.length;
      const reports = await Array.fromAsync(
        options.loops ? all : [],
        async ({ domain, files, entries }) =>
          await flags.beforeTimeout(
            options,
            () => reportLoops(domain, files, leftToRight(entries), files.costs(options.costs)),
          ) ??
            UNFINISHED,
      );
      const loops = reports.find(({ status }) => status === "loops") ?? reports.find(({ status }) =>
        status === "unknown"
      ) ?? reports.at(0);
      const moreDefined = new Set(
        verified.filter(({ within, rule, verdict }) =>
          verdict.status === "valid" && givesMoreValues(within.domain, rule)
        ),
      );
      const inexact = verified.filter(({ verdict }) => verdict.status === "valid" && verdict.upTo);
      const bounded = verified.filter(isBounded).length;
      const isAccepted = ({ verdict }: Verified) =>
        verdict.status !== "unknown" || (options.allowTested && verdict.tested);
      const isComplete = verified.every(isAccepted) && malformed === 0 && entries.length > 0 &&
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
          await flags.beforeTimeout(
            options,
            async () =>
              repairs.set(entry, await repair(entry.within.domain, rule, { ...options, verdict })),
          );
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
        const names = all.map(({ domain }) => domain.name);
        const head = {
          domain: names.at(-1),
          domains: names.length > 1 ? names : undefined,
          total: verified.length,
          ...counts,
          bounded,
          malformed,
          moreDefined: moreDefined.size,
        };
        const notJudged = skipped.map(({ place, reason }) => ({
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
            moreDefined: moreDefined.has(entry) || undefined,
          })),
          timings: timings(),
        }, options);
      }
      const doubtful = verified.filter(({ verdict }) => verdict.status !== "valid");
      function* lines() {
        if (options.format === "github") {
          yield* annotations(files, skipped, doubtful, vacuous, advice, options.strict);
        } else {
          yield* verified.values()
            .filter((entry) =>
              entry.verdict.status !== "valid" || entry.verdict.upTo || repairs.get(entry)
            )
            .map((entry) => showVerified(files, entry) + advice(entry));
        }
        yield* loops?.lines(options.format, options.strict) ?? [];
        if (inexact.length > 0) {
          yield `only up to ${inexact[0].within.domain.spec.finer!.upTo}: ${
            plural(inexact.length, "valid rule")
          }; --exact refuses such rules`;
        }
        if (moreDefined.size > 0) {
          yield `a value where there was none: ${
            plural(moreDefined.size, "valid rule")
          }; --agreement everywhere refuses such rules`;
        }
        yield showCounts({
          ...counts,
          ...bounded > 0 && { unknown: counts.unknown - bounded, bounded },
          ...malformed > 0 && { "not judged": malformed },
        });
      }
      deliver(lines().map((line) => `${line}\n`), options);
    });
}

const NEVER_FIRES = "the condition can never hold, so the rule never fires";

function annotations(
  files: RuleFiles,
  skipped: InputError[],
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
        statusOf(entry).replace(status, "$& rule"),
        `${files.show(entry)}\n${explainVerdict(entry.verdict)}${advice(entry)}`,
      );
    }),
    ...vacuous.map((entry) =>
      annotation("warning", entry, "idle rule", `${files.show(entry)}\n${NEVER_FIRES}`)
    ),
    ...skipped.flatMap(({ place, reason }) =>
      place ? [annotation(doubt, place, "rule not judged", reason)] : []
    ),
  ];
}
