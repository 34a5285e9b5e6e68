import { Option } from "@commander-js/extra-typings";
import * as flags from "../flags/common.ts";
import { simplifyAll } from "../../engine/internal.ts";
import { sum } from "../../engine/support/collections.ts";
import { plural } from "../../engine/support/errors.ts";
import { ConflictError, InputError, Limits, measure, showTerm } from "../../mod.ts";
import { type AnyCommand, readingCommand, threads } from "../flags/command.ts";
import { asArgument, checkAssumptions, openDomain } from "../input/arguments.ts";
import { RuleFiles } from "../input/rule_files.ts";
import { deliver, deliverJson, timings } from "../output/deliver.ts";
import { explainStop } from "../output/derivations.ts";
import { note, outcome, warn } from "../output/terminal.ts";

const GROWERS_SHOWN = 10;

export function simplifyCommand(): AnyCommand {
  const usual = [Limits.restarts, Limits.egg];
  return readingCommand(
    "simplify",
    "Find the cheapest term that a ruleset makes equal to yours.",
    `simplify --domain bool --rules bool.rules "(& x (| x y))"`,
    `simplify --domain int --rules int.rules --assume "(< 0 n)" --steps "(max n 0)"`,
    "simplify --domain trig --rules trig.rules --scheduler egg --terms mine.terms",
  )
    .argument("[term]", "an s-expression; - is standard input")
    .addOption(flags.domainOption()).addOption(flags.rulesOption())
    .option("--terms <file>", "simplify each term in a file, and say which rules made most e-nodes")
    .addOption(
      new Option(
        "--scheduler <name>",
        "small e-graphs in turn; one, as derive or as egg grows it; or none",
      )
        .choices(["restarts", "saturating", "egg", "greedy"] as const).default("restarts" as const),
    )
    .addOption(flags.iterationsOption(...usual)).addOption(flags.nodesOption(...usual)).addOption(
      flags.matchesOption(...usual),
    )
    .addOption(flags.costsOption())
    .addOption(flags.assumeOption()).addOption(flags.stepsOption()).addOption(flags.jsonOption())
    .addOption(flags.timeoutOption())
    .action(async (text, options) => {
      if ((text === undefined) === (options.terms === undefined)) {
        throw new InputError("give one term, or --terms");
      }
      const { domain } = await openDomain(options.domain, options);
      const files = new RuleFiles(domain, options);
      const terms = text === undefined
        ? files.terms(options.terms!).map(({ term }) => term)
        : [files.term(text, "term")];
      const assumed = (options.assume ?? []).map((condition) =>
        files.term(condition, "assumption")
      );
      const costs = files.costs(options.costs);
      const rules = files.ruleset(options.rules, options.scheduler === "greedy");
      await checkAssumptions(domain, assumed);
      const settings = {
        ...options,
        ...threads("simplify", options),
        costs,
        assume: assumed.map(asArgument),
      };
      const simplified = await simplifyAll(rules, terms, settings).catch((error) => {
        throw error instanceof ConflictError
          ? new InputError(files.places.showConflict(error))
          : error;
      });

      const late = simplified.filter(({ stop }) => stop === "timeout").length;
      if (late > 0) warn(`the time-out cut short the work on ${plural(late, "term")}`);
      const growth = new Map<string, number>();
      const results = simplified.map(
        ({ term, steps, stop, iterations, nodes, loop, growth: grown }, i) => {
          if (loop) {
            warn(`${showTerm(terms[i])} does not come to rest:\n${files.places.showSteps(loop)}`);
          }
          outcome.negative ||= loop !== undefined;
          for (const [rule, count] of grown) growth.set(rule, (growth.get(rule) ?? 0) + count);
          if (!options.json) {
            deliver(
              `${steps ? files.places.showSteps(steps) : showTerm(files.names.spell(term))}\n`,
            );
          }
          return {
            term: showTerm(term),
            inputAtoms: measure("atoms", terms[i]),
            atoms: measure("atoms", term),
            ...costs && { inputCost: costs.of(domain, terms[i]), cost: costs.of(domain, term) },
            stop,
            iterations,
            nodes,
            steps: steps && files.places.placed(steps),
            loop: loop && files.places.placed(loop),
          };
        },
      );

      const total = (size: "inputAtoms" | "atoms" | "inputCost" | "cost") =>
        sum(results.map((result) => result[size] ?? 0));
      const [inputAtoms, atoms] = [total("inputAtoms"), total("atoms")];
      const [inputCost, cost] = [total("inputCost"), total("cost")];
      const growers = [...growth].sort(([, a], [, b]) => b - a).slice(0, GROWERS_SHOWN).map((
        [rule, nodes],
      ) => ({ rule, nodes }));
      if (options.json) {
        const totals = {
          results,
          inputAtoms,
          atoms,
          ...costs && { inputCost, cost },
          growth: growers,
        };
        return deliverJson({ ...text === undefined ? totals : results[0], timings: timings() });
      }
      const change = `${inputAtoms} atoms to ${atoms}${
        costs ? `; cost ${inputCost} to ${cost}` : ""
      }`;
      if (options.scheduler === "greedy") note(change);
      else if (text === undefined) {
        note(`${change}; the rules that made most e-nodes:`);
        for (const { rule, nodes } of growers) note(`${String(nodes).padStart(9)}  ${rule}`);
      } else {
        const { stop, nodes } = results[0];
        note(`${change}; ${nodes} e-nodes; ${explainStop(stop)}`);
      }
    });
}
