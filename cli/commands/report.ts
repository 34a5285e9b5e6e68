import * as flags from "../flags/common.ts";
import { SavedRun } from "../../mod.ts";
import { type AnyCommand, command } from "../flags/command.ts";
import { deliver } from "../output/deliver.ts";
import { checkNotRunFile } from "../output/destination.ts";

export function reportCommand(): AnyCommand {
  return command(
    "report",
    "Write a saved run as one offline web page.",
    "report run.db --out report.html",
  )
    .argument("<run>", "a file from synth --db")
    .addOption(flags.outOption())
    .action((path, options) => {
      checkNotRunFile(options.out, path);
      using saved = new SavedRun(path);
      deliver(saved.report(), options);
    });
}
