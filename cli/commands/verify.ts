import { Option } from "@commander-js/extra-typings";
import * as flags from "../flags/common.ts";
import { type Repair, repair } from "../../mod.ts";
import { type AnyCommand, readingCommand } from "../flags/command.ts";
import { leftToRight } from "../input/rule_files.ts";
import { deliver, deliverJson, timings } from "../output/deliver.ts";
import { merged, readInEach } from "../output/domains.ts";
import { reportLoops, UNFINISHED } from "../output/loops.ts";
import { outcome, progress, warn } from "../output/terminal.ts";
import { type Verified, verifyEntries } from "../output/verdicts.ts";
import { VerifyReport } from "../output/verify_report.ts";

export function verifyCommand(): AnyCommand {
  return readingCommand(
    "verify",
    "Check rules, and give a counterexample to each false one.",
    "verify --domain int mine.rules --repair",
    "verify --domain int mine.rules --loops",
    "verify -d i8 -d i32 -d i64 mine.rules",
    "verify --domain i32 src --names enumo.names --strict --format github",
  )
    .argument("<files...>", "rule files, or directories; - is standard input")
    .addOption(flags.domainsOption())
    .option("--strict", "exit with 1 also if a rule is unknown or skipped, or if there is none")
    .option("--allow-tested", "let --strict accept the rules that are bounded, or pass every test")
    .option(
      "--repair",
      "give each false rule a condition that makes it valid, and weaken the others' conditions",
    )
    .option(
      "--loops",
      "also check that greedy rewriting with the rules, in this order, comes to rest",
    )
    .addOption(flags.costsOption()).addOption(flags.effortOption()).addOption(flags.timeoutOption())
    .addOption(flags.shardOption()).addOption(flags.outOption())
    .addOption(
      new Option("--format <name>", "write annotations for GitHub Actions").choices(
        ["text", "github"] as const,
      ).conflicts("json"),
    )
    .addOption(flags.jsonOption())
    .action(async (paths, options) => {
      const all = await readInEach(options.domain, paths, options);
      for (const { message } of all[0].files.names.idle) warn(message);
      const verified = merged(
        all,
        await Array.fromAsync(
          all,
          ({ domain, entries }) =>
            verifyEntries(domain, options.shard?.(entries) ?? entries, options),
        ),
      );

      const loops = await Array.fromAsync(
        options.loops ? all : [],
        async ({ domain, files, entries }) => {
          const rewrites = leftToRight(entries.filter(({ isImplication }) => !isImplication));
          return await flags.beforeTimeout(
            options,
            () => reportLoops(domain, files, rewrites, files.costs(options.costs)),
          ) ?? UNFINISHED;
        },
      );

      const repairs = new Map<Verified, Repair | undefined>();
      for (const [i, entry] of options.repair ? verified.entries() : []) {
        const { rule, verdict, within } = entry;
        progress("repair", i, verified.length);
        if (
          verdict.status === "unknown" || entry.isImplication ||
          (verdict.status === "valid" && rule.condition === undefined)
        ) continue;
        await flags.beforeTimeout(
          options,
          async () =>
            repairs.set(
              entry,
              await repair(within.domain, rule, { effort: options.effort, verdict }),
            ),
        );
      }

      const report = new VerifyReport(all, verified, loops, repairs, options);
      for (const text of report.warnings()) warn(text);
      outcome.negative = report.fails;
      if (options.json) deliverJson({ ...report.json(), timings: timings() }, options);
      else deliver(report.lines().map((line) => `${line}\n`), options);
    });
}
