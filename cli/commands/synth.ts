import { Option } from "@commander-js/extra-typings";
import * as flags from "../flags/common.ts";
import { canExplore, sizesRecipe, withConditions, workloadRecipe } from "../../engine/internal.ts";
import { plural } from "../../engine/support/errors.ts";
import { statIfAny } from "../../engine/support/files.ts";
import {
  type Catalogued,
  grammarOf,
  type GrammarOptions,
  InputError,
  loadRecipe,
  type Recipe,
  SavedRun,
  synthesize,
  Workload,
} from "../../mod.ts";
import { type AnyCommand, readingCommand, threads } from "../flags/command.ts";
import {
  atomsOption,
  constsOption,
  opsOption,
  USUAL_ATOMS,
  varsOption,
  workloadOption,
} from "../flags/grammar.ts";
import { whole } from "../flags/values.ts";
import { openDomain } from "../input/arguments.ts";
import {
  checkJournalOptions,
  dbOption,
  digest,
  fileDigest,
  forceOption,
  openJournal,
  resumeOption,
} from "../input/journal.ts";
import { RuleFiles } from "../input/rule_files.ts";
import { checkOutput, countFates, deliverRules, orderedFor } from "../output/deliver.ts";
import { STAGE_PROGRESS, stageJson } from "../output/stages.ts";
import { note } from "../output/terminal.ts";

export function synthCommand(): AnyCommand {
  return readingCommand(
    "synth",
    "Find a small, sound ruleset.",
    "synth --domain trig --with-priors",
    "synth --domain i32 --budget 1000 --conditions 4",
    "synth --domain halide --recipe paper --db run.db --out halide.rules",
    `synth --domain halide --ops "+ - min max" --consts "0 1" --vars 3 --atoms 5`,
    "synth --domain ./my.ts --recipe ./recipe.ts --format egg",
  )
    .addOption(flags.domainOption())
    .addOption(
      new Option("--recipe <name|file>", "one of the domain's recipes, or a TypeScript file")
        .conflicts(["atoms", "workload"]),
    )
    .addOption(opsOption()).addOption(constsOption())
    .addOption(varsOption()).addOption(atomsOption())
    .addOption(workloadOption())
    .addOption(
      new Option(
        "--budget <n>",
        "how much work explore may do; a unit buys about one rule (default: by the operators)",
      )
        .argParser(whole(1, 1_000_000)).conflicts(["atoms", "workload"]),
    )
    .addOption(
      new Option(
        "--conditions <n>",
        "also find rules under predicates of up to n atoms, or under two of them",
      ).argParser(whole(1, 9)),
    )
    .addOption(flags.priorOption())
    .addOption(flags.testedOption()).addOption(flags.effortOption())
    .addOption(flags.outOption()).addOption(flags.formatOption()).addOption(flags.jsonOption())
    .option(
      "--with-priors",
      "also print the rules that were taken as known, so that the file stands alone",
    )
    .addOption(
      new Option(
        "--both-ways",
        "also give each rule's reverse where that is proved, though it makes terms grow",
      ).conflicts("greedy"),
    )
    .addOption(flags.greedyOption()).addOption(flags.costsOption())
    .addOption(dbOption()).addOption(resumeOption()).addOption(forceOption()).addOption(
      flags.timeoutOption(),
    )
    .action(async (options) => {
      const { allowTested, conditions, effort, greedy } = options;
      checkJournalOptions(options);
      const loaded = await openDomain(options.domain, options);
      const { domain } = loaded;
      checkOutput(domain, options);
      let [name, recipe] = await chooseRecipe(loaded, options, savedRecipe(options));
      if (conditions !== undefined) {
        name += ` --conditions ${conditions}`;
        recipe = withConditions(domain, recipe, conditions, options);
      }
      const files = new RuleFiles(domain, options);
      const prior = files.prior(options.prior, greedy);
      const costs = files.costs(options.costs);

      const settings = {
        "--prior": `${plural(prior.size, "rule")} ${digest(String(prior))}`,
        "--allow-tested": allowTested ? "on" : "off",
        ...greedy && { "--greedy": String(costs ?? "atoms") },
        ...options.recipe && !Object.hasOwn(loaded.recipes, options.recipe) &&
          { "recipe file": fileDigest(options.recipe) },
      };
      using journal = await openJournal(domain, name, settings, options);
      const { rules, stages, partial, outcomes, prior: assumed, coverage } = await synthesize(
        domain,
        options.bothWays ? async (run) => run.addReverses(await recipe(run) ?? run.rules) : recipe,
        {
          ...STAGE_PROGRESS,
          prior,
          allowTested,
          effort,
          jobs: threads("").jobs,
          greedy,
          costs,
          timeout: flags.secondsLeft(options),
          journal,
        },
      );

      const { invalid, unknown } = countFates(outcomes);
      const { malformed } = files;
      const fields = {
        recipe: name,
        partial,
        coverage: coverage?.text,
        invalid,
        unknown,
        malformed,
        stages: stages.map(stageJson),
      };
      const printed = options.withPriors ? assumed.union(rules) : rules;
      const lacking = assumed.filter((rule) => !printed.has(rule));
      deliverRules(printed, options, outcomes, fields, {
        ...files.naming,
        ...orderedFor(domain, greedy, costs),
        costs,
        prior: lacking,
      });
      if (printed.size > rules.size) {
        note(
          `${plural(printed.size - rules.size, "rule")} taken as known, and not proved in this run`,
        );
      }
      if (coverage) note(`covered ${coverage.text}`);
      const left = unknown > 0
        ? `; left out ${plural(unknown, "candidate")} of unknown validity`
        : "";
      note(
        `${plural(printed.size, "rule")}${
          partial ? " so far: the time-out ended the run" : ""
        }${left}`,
      );
      if (lacking.size > prior.size) {
        note(
          `these rely on ${
            plural(lacking.size - prior.size, "rule")
          } that the recipe took as known; --with-priors prints those too`,
        );
      }
    });
}

/** The recipe of the run that is to be resumed, if release 0.1.0 saved it. */
function savedRecipe({ db, resume }: { db?: string; resume?: boolean }): string | undefined {
  if (!resume || !statIfAny(db!)?.size) return undefined;
  using saved = new SavedRun(db!);
  const [[recipe] = []] = saved.query("SELECT recipe FROM runs WHERE version = '0.1.0'").rows;
  return recipe as string | undefined;
}

/**
 * The recipe that the flags ask for, with its name. Release 0.1.0 had no `explore`, so a run of its
 * recipe `old` goes on as that release would have.
 */
async function chooseRecipe(
  loaded: Catalogued,
  options: GrammarOptions & { atoms?: number; budget?: number; recipe?: string; workload?: string },
  old?: string,
): Promise<[string, Recipe]> {
  const { domain, recipes } = loaded;
  const { ops, consts, vars, budget } = options;
  if (options.workload !== undefined) {
    return ["--workload", workloadRecipe("workload", Workload.fromFile(options.workload, domain))];
  }
  const given = Object.entries({ ops, consts, vars, budget }).filter(([, value]) =>
    value !== undefined
  );
  const usual = old === undefined
    ? Object.keys(recipes)[0]
    : Object.hasOwn(recipes, old)
    ? old
    : undefined;
  const name = options.recipe ?? (given.length > 0 || options.atoms ? undefined : usual);
  if (name !== undefined && given.length === 0) return [name, await loadRecipe(loaded, name)];
  if (name !== undefined && name !== "explore") {
    throw new InputError(`--recipe ${name} cannot be used with --${given[0][0]}; only explore can`);
  }

  const parts = grammarOf(domain, options);
  const explores = old === undefined && canExplore(domain);
  if (options.atoms === undefined && explores) {
    const flags = given.map(([flag, value]) => ` --${flag} ${JSON.stringify(value)}`);
    return [`explore${flags.join("")}`, async (run) => void await run.explore(options)];
  }
  if (budget !== undefined) {
    throw new InputError(`--budget is for explore, which ${domain.name} cannot use`);
  }
  const { atoms = USUAL_ATOMS } = options;
  const operators = ops ?? [...new Set(parts.operators.join(" ").split(" "))].join(" ").trim();
  const description = `--ops "${operators}" --consts "${consts ?? parts.constants}" --vars ${
    vars ?? 3
  } --atoms ${atoms}`;
  if (explores) {
    return [description, async (run) => void await run.explore({ ops, consts, vars, atoms })];
  }
  const sameAsOld = old?.endsWith(`--atoms ${atoms}`) ? old : undefined;
  return [sameAsOld ?? description, sizesRecipe(domain, options, atoms)];
}
