/** Checks the place that `--out` names before the work starts, so that no result is lost. */

import { dirname, join } from "node:path";
import { fileFault } from "../../engine/support/errors.ts";
import { statIfAny } from "../../engine/support/files.ts";
import { InputError } from "../../mod.ts";

export function isStdout(out?: string): out is undefined | "-" | "/dev/stdout" {
  return out === undefined || out === "-" || out === "/dev/stdout";
}

export function checkDestination(out?: string, isDirectory = false): void {
  if (isStdout(out)) {
    if (isDirectory) {
      throw new InputError(
        "--format egg-project writes several files, so it needs --out DIRECTORY",
      );
    }
    return;
  }
  const existing = statIfAny(out);
  if (existing && existing.isDirectory !== isDirectory) {
    throw new InputError(`${out}: cannot write it: it is ${isDirectory ? "no" : "a"} directory`);
  }
  // An earlier `--format egg-project`, known by its `src/fold.rs`, may be overwritten.
  if (
    existing?.isDirectory && !Deno.readDirSync(out).next().done &&
    !statIfAny(join(out, "src/fold.rs"))
  ) {
    throw new InputError(`${out}: it holds other files; name an empty or a new directory`);
  }
  if (existing?.isDirectory) checkWritable(out, out);
  else if (!existing || existing.isFile) {
    checkWritable(dirname(existing ? Deno.realPathSync(out) : out), out);
  }
}

/** Makes and removes a file, since permissions do not show that a disk is read-only. */
export function checkWritable(directory: string, name: string): void {
  if (!statIfAny(directory)?.isDirectory) {
    throw new InputError(`${name}: cannot write it: there is no directory ${directory}`);
  }
  try {
    Deno.removeSync(Deno.makeTempFileSync({ dir: directory }));
  } catch (error) {
    throw new InputError(`${name}: cannot write it: ${fileFault(error)}`);
  }
}

/** Refuses to write a result over the run file that it comes from, or goes with. */
export function checkNotRunFile(out: string | undefined, runFile: string): void {
  const [a, b] = [out && statIfAny(out), statIfAny(runFile)];
  if (out === runFile || (a && b && a.ino !== null && a.ino === b.ino && a.dev === b.dev)) {
    throw new InputError(`${out}: this is the run file; --out needs another`);
  }
}
