import * as flags from "../flags/common.ts";
import {
  ConflictError,
  InputError,
  measure,
  readTerms,
  showTerm,
  simplify,
  Source,
  type Term,
} from "../../mod.ts";
import { type AnyCommand, saturatingCommand } from "../flags/command.ts";
import { checkAssumptions, openDomain } from "../input/arguments.ts";
import { RuleFiles } from "../input/rule_files.ts";
import { deliver, deliverJson, timings } from "../output/deliver.ts";
import { note, progress, warn } from "../output/terminal.ts";

const GROWERS_SHOWN = 10;

export function simplifyCommand(): AnyCommand {
  return saturatingCommand(
    "simplify",
    "Find the smallest term that a ruleset makes equal to yours.",
    `simplify --domain bool --rules bool.rules "(& x (| x y))"`,
    `simplify --domain int --rules int.rules --assume "(< 0 n)" --steps "(max n 0)"`,
    "simplify --domain trig --rules trig.rules --scheduler egg --terms mine.terms",
  )
    .argument("[term]", "an s-expression; - is standard input")
    .option("--terms <file>", "simplify each term in a file, and say which rules made most e-nodes")
    .addOption(flags.assumeOption()).addOption(flags.stepsOption()).addOption(flags.jsonOption())
    .action(async (text, options) => {
      if ((text === undefined) === (options.terms === undefined)) {
        throw new InputError("give one term, or --terms");
      }
      const { domain } = await openDomain(options.domain, options);
      const files = new RuleFiles(domain, options);
      const terms = text === undefined
        ? readTerms(Source.read(options.terms!), domain, files.names)
        : [files.term(text, "term")];
      const assume = (options.assume ?? []).map((condition) =>
        asArgument(files.term(condition, "assumption"))
      );
      const rules = files.ruleset(options.rules);
      await checkAssumptions(
        domain,
        (options.assume ?? []).map((text) => files.term(text, "assumption")),
      );
      const growth = new Map<string, number>();
      const results = terms.map((input, i) => {
        progress("simplify", i, terms.length);
        const { term, steps, stop, iterations, nodes, setback, growth: grown } = placingConflicts(
          files,
          () => simplify(rules, asArgument(input), { ...options, assume }),
        );
        if (setback) warn(`a shorter run gave the result, since ${files.showConflict(setback)}`);
        for (const [rule, count] of grown) growth.set(rule, (growth.get(rule) ?? 0) + count);
        if (!options.json) {
          deliver(`${steps ? files.showSteps(steps) : showTerm(files.names.spell(term))}\n`);
        }
        const sizes = { inputAtoms: measure("atoms", input), atoms: measure("atoms", term) };
        return {
          term: showTerm(term),
          ...sizes,
          stop,
          iterations,
          nodes,
          steps: steps && files.placed(steps),
        };
      });

      const [inputAtoms, atoms] = (["inputAtoms", "atoms"] as const).map((size) =>
        results.reduce((sum, result) => sum + result[size], 0)
      );
      const growers = [...growth].sort(([, a], [, b]) => b - a).slice(0, GROWERS_SHOWN).map((
        [rule, nodes],
      ) => ({ rule, nodes }));
      if (options.json) {
        return deliverJson({
          ...text === undefined ? { results, inputAtoms, atoms, growth: growers } : results[0],
          timings: timings(),
        });
      }
      if (text === undefined) {
        note(`${inputAtoms} atoms to ${atoms}; the rules that made most e-nodes:`);
        for (const { rule, nodes } of growers) note(`${String(nodes).padStart(9)}  ${rule}`);
      } else {
        const { stop, nodes } = results[0];
        note(
          `${inputAtoms} atoms to ${atoms}; ${nodes} e-nodes; ${
            stop === "saturated" ? stop : `limit on ${stop}`
          }`,
        );
      }
    });
}

/** The library parses a string, so an atom with odd characters has to be quoted. */
function asArgument(term: Term): Term {
  return typeof term === "string" ? showTerm(term) : term;
}

function placingConflicts<T>(files: RuleFiles, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof ConflictError ? new InputError(files.showConflict(error)) : error;
  }
}
