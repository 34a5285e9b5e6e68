import * as flags from "../flags/common.ts";
import { operandChanges } from "../../engine/internal.ts";
import { plural } from "../../engine/support/errors.ts";
import { learn, measure, showTerm, type Term } from "../../mod.ts";
import { type AnyCommand, readingCommand, threads } from "../flags/command.ts";
import { repeated, whole } from "../flags/values.ts";
import { asArgument, openDomain } from "../input/arguments.ts";
import {
  checkJournalOptions,
  dbOption,
  digest,
  forceOption,
  openJournal,
  resumeOption,
} from "../input/journal.ts";
import { RuleFiles } from "../input/rule_files.ts";
import { checkOutput, deliverRules, orderedFor } from "../output/deliver.ts";
import { STAGE_PROGRESS, stageJson } from "../output/stages.ts";
import { note, warn } from "../output/terminal.ts";

/** The search for a cheaper term goes through pairs of a term's parts. */
const LARGEST_TERM = 200;

export function learnCommand(): AnyCommand {
  return readingCommand(
    "learn",
    "Find the rules that your own terms are missing, best first.",
    "learn --domain i32 --terms mine.terms --rules have.rules --out more.rules",
    "learn --domain i32 --terms mine.terms --costs cycles.costs --greedy --top 20",
  )
    .addOption(flags.domainOption())
    .requiredOption(
      "--terms <file>",
      "the terms; of a file of rules, the left sides (repeatable)",
      repeated,
    )
    .option("--rules <file>", "the rules that you have (repeatable)", repeated)
    .option("--top <n>", "keep only the best n entries, each a rule with its relatives", whole(1))
    .option("--opaque", "take a part with an unknown operator for a variable")
    .option("--keep-operands", "leave out the rules that drop, repeat or reorder an operand")
    .addOption(flags.costsOption()).addOption(flags.greedyOption()).addOption(flags.effortOption())
    .addOption(flags.outOption()).addOption(flags.formatOption()).addOption(flags.jsonOption())
    .addOption(dbOption()).addOption(resumeOption()).addOption(forceOption()).addOption(
      flags.timeoutOption(),
    )
    .action(async (options) => {
      const { top, greedy, effort, keepOperands } = options;
      checkJournalOptions(options);
      const { domain } = await openDomain(options.domain, options);
      checkOutput(domain, options);
      const files = new RuleFiles(domain, options);
      const given = options.terms.flatMap((path) => files.terms(path));
      const { small = [], large = [] } = Object.groupBy(
        given,
        ({ term }) => measure("atoms", term) > LARGEST_TERM ? "large" : "small",
      );
      for (const { file, line } of large) {
        warn(`${file}:${line}: skipped: the term has more than ${LARGEST_TERM} atoms`);
      }
      if (given.length === 0) warn(`${options.terms.join(", ")}: there is no term`);
      const terms = small.map(({ term }) => asArgument(term));
      const prior = files.prior(options.rules, greedy);
      const costs = files.costs(options.costs);

      const settings = {
        "--terms": `${plural(small.length, "term")} ${digest(showTerm(terms))}`,
        "--rules": `${plural(prior.size, "rule")} ${digest(String(prior))}`,
        ...keepOperands && { "--keep-operands": "given" },
      };
      using journal = await openJournal(domain, "learn", settings, options);
      const { rules, gains, cost, stages, outcomes, partial } = await learn(domain, terms, {
        ...STAGE_PROGRESS,
        top,
        costs,
        greedy,
        keepOperands,
        prior,
        effort,
        jobs: threads("").jobs,
        timeout: flags.secondsLeft(options),
        journal,
      });

      const byKey = new Map(gains.map((gain) => [gain.rule.key, gain]));
      const entries = Map.groupBy(gains, ({ entry }) => entry);
      const show = (term: Term) => showTerm(files.names.spell(term));
      const fields = {
        partial,
        terms: small.length,
        skipped: large.length,
        malformed: files.malformed,
        cost,
        stages: stages.map(stageJson),
      };
      deliverRules(rules, options, outcomes, fields, {
        names: files.names,
        costs,
        ordered: true,
        ...orderedFor(domain, greedy, costs),
        commentOf(rule) {
          const [gain, changes] = [byKey.get(rule.key), operandChanges(rule)];
          const marks = changes.length > 0 ? [`${changes.join(" and ")} an operand`] : [];
          if (!gain || gain.terms === 0) return marks[0];
          const relatives = entries.get(gain.entry)!.length - 1;
          return [
            `${plural(gain.terms, "term")}, saves ${gain.saved}: ${show(gain.before)} becomes ${
              show(gain.after)
            }`,
            ...marks,
            ...relatives > 0 ? [`with ${plural(relatives, "relative")} below`] : [],
          ].join("; ");
        },
        fieldsOf(rule) {
          const gain = byKey.get(rule.key);
          return gain &&
            {
              entry: gain.entry,
              terms: gain.terms,
              saved: gain.saved,
              before: showTerm(gain.before),
              after: showTerm(gain.after),
              operands: operandChanges(rule),
            };
        },
      });
      const withYours = prior.size > 0 ? `${cost.before} with your rules, and ` : "";
      note(
        `${plural(rules.size, "rule")}${
          entries.size < rules.size ? ` in ${plural(entries.size, "entry", "entries")}` : ""
        }${partial ? " so far: the time-out ended the run" : ""}; ` +
          `${
            plural(small.length, "term")
          } cost ${cost.given}, ${withYours}${cost.after} with these${
            prior.size > 0 ? " too" : ""
          }`,
      );
    });
}
