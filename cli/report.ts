import { reportPage } from "../engine/saved/report.ts";
import * as flags from "./shared/options.ts";
import { checkNotRunFile, deliver } from "./shared/output.ts";
import { withSavedRun } from "./shared/saved.ts";

export function reportCommand(): flags.AnyCommand {
  return flags.command(
    "report",
    "Write a saved run as one offline web page.",
    "report run.db --out report.html",
  )
    .argument("<run>", "a file from synth --db")
    .addOption(flags.outOption())
    .action((path, options) => {
      checkNotRunFile(options.out, path);
      deliver(withSavedRun(path, reportPage), options);
    });
}
