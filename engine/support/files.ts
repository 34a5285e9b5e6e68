/** Writing files, and asking about them. */

import { dirname } from "node:path";
import { type Chunks, writeChunks } from "./chunks.ts";
import { fileFault, InputError } from "./errors.ts";

/** Writes a file whole or not at all. A link is followed, and a pipe or device is written to. */
export function writeAtomically(path: string, text: Chunks): void {
  let temporary: string | undefined;
  try {
    const existing = statIfAny(path);
    if (existing && !existing.isFile) {
      using device = Deno.openSync(path, { write: true });
      return writeChunks(text, (bytes) => device.writeSync(bytes));
    }
    const target = existing ? Deno.realPathSync(path) : path;
    temporary = `${target}.${Deno.pid}.tmp`;
    {
      const mode = existing?.mode ?? undefined;
      using file = Deno.openSync(temporary, { write: true, create: true, truncate: true, mode });
      // The umask narrows the mode that a file is created with.
      if (mode !== undefined) Deno.chmodSync(temporary, mode);
      writeChunks(text, (bytes) => file.writeSync(bytes));
      file.syncSync();
    }
    Deno.renameSync(temporary, target);
  } catch (error) {
    if (temporary && statIfAny(temporary)) Deno.removeSync(temporary);
    throw new InputError(`${path}: cannot write it: ${fileFault(error)}`);
  }
}

export function statIfAny(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(path);
  } catch (error) {
    if (!(error instanceof Deno.errors.NotCapable)) return undefined;
    throw new InputError(`${path}: Deno's sandbox keeps this build of Enumo from using it`);
  }
}

/** Writes a file, making the directories on the way. */
export function writeInDirectory(path: string, text: string): void {
  try {
    Deno.mkdirSync(dirname(path), { recursive: true });
  } catch (error) {
    throw new InputError(`${path}: cannot write it: ${fileFault(error)}`);
  }
  writeAtomically(path, text);
}
