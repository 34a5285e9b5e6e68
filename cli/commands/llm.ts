import { Command, Option } from "@commander-js/extra-typings";
import * as flags from "../flags/common.ts";
import { workloadRecipe } from "../../engine/internal.ts";
import {
  grammarOf,
  type LlmOptions,
  rulesetFromLlm,
  showTerm,
  Source,
  synthesize,
  Workload,
  workloadFromLlm,
} from "../../mod.ts";
import { type AnyCommand, examples, readingCommand } from "../flags/command.ts";
import { varsOption } from "../flags/grammar.ts";
import { repeated, seconds, whole } from "../flags/values.ts";
import { openDomain } from "../input/arguments.ts";
import { RuleFiles } from "../input/rule_files.ts";
import {
  checkOutput,
  countFates,
  deliver,
  deliverJson,
  deliverRules,
  showCounts,
} from "../output/deliver.ts";
import { STAGE_PROGRESS } from "../output/stages.ts";
import { note, warn } from "../output/terminal.ts";

const LOCAL = "--base-url http://localhost:11434/v1";

function subcommand(name: string, description: string, ...usages: string[]) {
  return readingCommand(name, description, ...usages)
    .addOption(flags.domainOption())
    .option(
      "--base-url <url>",
      "an OpenAI-compatible API; the key is ENUMO_API_KEY",
    )
    .option("--model <name>", "a model to ask (repeatable)", repeated)
    .option("--queries <n>", "how often to ask each model (default: 2)", whole(1, 100))
    .option("--rounds <n>", "later rounds ask for what is missing", whole(1, 100), 1)
    .option("--prompt <file>", "use this prompt instead of ours")
    .option("--timeout <seconds>", "how long to wait for one attempt", seconds, 600)
    .option("--retries <n>", "further attempts after a passing fault", whole(0, 20), 3)
    .option("--record <dir>", "keep replies here, and reuse them", "enumo-replies")
    .addOption(new Option("--replay <dir>", "use only the replies kept there, offline"))
    .option("--reply <file>", "take this text as a first-round reply (repeatable)", repeated)
    .addOption(flags.priorOption())
    .addOption(flags.testedOption()).addOption(flags.effortOption())
    .addOption(flags.outOption()).addOption(flags.formatOption()).addOption(flags.jsonOption());
}

type Flags = ReturnType<ReturnType<typeof subcommand>["opts"]>;

async function prepare(options: Flags) {
  const { domain } = await openDomain(options.domain, options);
  checkOutput(domain, options);
  const failures: unknown[] = [];
  const llm: LlmOptions = {
    ...options,
    models: options.model,
    prompt: options.prompt === undefined ? undefined : Source.read(options.prompt).text,
    replies: options.reply?.map((path) => Source.read(path).text),
    onFailure(failure) {
      failures.push(failure);
      warn(`${failure.model}, query ${failure.query}: ${failure.reason}`);
    },
  };
  const files = new RuleFiles(domain, options);
  const prior = files.prior(options.prior);
  return { domain, llm, failures, prior, naming: { names: files.names, prior } };
}

export function llmCommand(): AnyCommand {
  const usages = [
    `llm rules --domain halide ${LOCAL} --model NAME --rounds 2`,
    `llm terms --domain halide ${LOCAL} --model NAME --infer`,
    "llm rules --domain halide --replay enumo-replies",
  ];
  const rules = subcommand(
    "rules",
    "Ask for rules, and keep a small set of the valid ones.",
    usages[0],
    usages[2],
  )
    .action(async (options) => {
      const { domain, llm, failures, prior, naming } = await prepare(options);
      const { rules, outcomes, malformed } = await rulesetFromLlm(domain, { ...llm, prior });
      const counts = { candidates: outcomes.length, ...countFates(outcomes), malformed };
      deliverRules(rules, options, outcomes, { ...counts, failures }, naming);
      note(showCounts(counts));
    });

  const terms = subcommand("terms", "Ask for terms to explore.", usages[1])
    .addOption(varsOption())
    .option("--infer", "print the rules found in the terms, instead of the terms")
    .action(async (options) => {
      const { domain, llm, failures, prior, naming } = await prepare(options);
      const variables = Workload.of(grammarOf(domain, options).variables).force() as string[];
      const { workload, malformed, foreign } = await workloadFromLlm(domain, { ...llm, variables });
      const texts = workload.force().map(showTerm);
      note(showCounts({ "terms": texts.length, malformed, "with other variables": foreign }));
      const fields = { count: texts.length, malformed, foreign, failures };
      if (!options.infer && !options.prior && !options.format) {
        if (options.json) return deliverJson({ ...fields, terms: texts }, options);
        return deliver(texts.map((text) => `${text}\n`).join(""), options);
      }
      const { rules, stages: [{ outcomes }] } = await synthesize(
        domain,
        workloadRecipe("terms from models", workload),
        { ...STAGE_PROGRESS, prior, allowTested: options.allowTested, effort: options.effort },
      );
      deliverRules(rules, options, outcomes, { ...fields, ...countFates(outcomes) }, naming);
    });

  return new Command("llm").description("Get rules or terms from language models.")
    .addHelpText("after", examples(...usages)).addCommand(rules).addCommand(terms);
}
