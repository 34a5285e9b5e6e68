import { Option } from "@commander-js/extra-typings";
import * as flags from "../flags/common.ts";
import { SavedRun } from "../../mod.ts";
import { type AnyCommand, command } from "../flags/command.ts";
import { whole } from "../flags/values.ts";
import { termArgument } from "../input/arguments.ts";
import { domainOf, savedDomainOption } from "../input/saved_run.ts";
import { deliver } from "../output/deliver.ts";
import { checkNotRunFile } from "../output/destination.ts";
import { note } from "../output/terminal.ts";

export function graphCommand(): AnyCommand {
  return command(
    "graph",
    "Draw part of an e-graph of a saved run.",
    `graph run.db --root "(sin (+ a b))" --format svg --out sum.svg`,
    "graph run.db --stage 2 --format json",
  )
    .argument("<run>", "a file from synth --db")
    .addOption(flags.stageOption())
    .option("--root <term>", "draw around this term, in the last e-graph that has it")
    .addOption(
      new Option("--format <name>", "Graphviz, a picture, or egraph-serialize")
        .choices(["dot", "svg", "json"] as const).default("dot" as const),
    )
    .option("--limit <n>", "about how many e-nodes to draw", whole(1), 24)
    .option("--loops", "also draw the e-nodes that have their own class as an argument")
    .addOption(savedDomainOption()).addOption(flags.outOption())
    .action(async (path, options) => {
      checkNotRunFile(options.out, path);
      using saved = new SavedRun(path);
      const domain = await domainOf(saved, options);
      const root = options.root === undefined
        ? undefined
        : termArgument(domain, options.root, "root");
      const { picture, caption } = await saved.draw(domain, { ...options, root });
      deliver(picture, options);
      note(caption);
    });
}
