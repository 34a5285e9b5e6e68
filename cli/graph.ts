import { Option } from "@commander-js/extra-typings";
import { extractAll } from "../engine/extract.ts";
import { neighbourhood, toDot, toSerializedEGraph, toSvg } from "../engine/saved/draw.ts";
import { lookupIn } from "../engine/saved/lookup.ts";
import { SavedRun } from "../engine/saved/read.ts";
import { InputError, showTerm } from "../mod.ts";
import { termArgument } from "./shared/input.ts";
import * as flags from "./shared/options.ts";
import { checkNotRunFile, deliver } from "./shared/output.ts";
import { domainOf, savedDomainOption } from "./shared/saved.ts";
import { note } from "./shared/terminal.ts";

const RENDERERS = { dot: toDot, svg: toSvg, json: toSerializedEGraph };

export function graphCommand(): flags.AnyCommand {
  return flags.command(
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
    .option("--limit <n>", "about how many e-nodes to draw", flags.whole(1), 40)
    .addOption(savedDomainOption()).addOption(flags.outOption())
    .action(async (path, options) => {
      checkNotRunFile(options.out, path);
      using saved = new SavedRun(path);
      const domain = await domainOf(saved, options.domain);
      const root = options.root === undefined
        ? undefined
        : termArgument(domain, options.root, "root");
      for (const egraph of saved.egraphs(options.stage).reverse()) {
        const nodes = saved.nodes(egraph.id);
        const start = root === undefined ? undefined : lookupIn(domain, nodes)(root);
        if (root !== undefined && start === undefined) continue;
        // With no root, the classes with most e-nodes are where most has happened.
        const starts = start !== undefined
          ? [start]
          : [...Map.groupBy(nodes, ({ eclass }) => eclass)]
            .sort(([, a], [, b]) => b.length - a.length).map(([id]) => id);
        const sizes = new Map(extractAll(nodes).entries().map(([id, { cost }]) => [id, cost]));
        const picture = neighbourhood(nodes, sizes, starts, options.limit);
        deliver(await RENDERERS[options.format](picture), options);
        const shown = `${picture.classes.size} of ${egraph.classes} e-classes`;
        return note(`e-graph ${egraph.id} (stage ${egraph.stage}, ${egraph.role}): ${shown}`);
      }
      const what = root === undefined ? "" : ` that holds ${showTerm(root)}`;
      throw new InputError(
        `${path}: there is no e-graph${what}${options.stage ? " in that stage" : ""}`,
      );
    });
}
