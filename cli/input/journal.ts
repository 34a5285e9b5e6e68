/** The flags that save and resume a run, for the commands that make one. */

import { Option } from "@commander-js/extra-typings";
import { createHash } from "node:crypto";
import { RunFile } from "../../engine/internal.ts";
import { type Agreement, builtin, type Domain, InputError } from "../../mod.ts";
import { watch } from "../lifetime.ts";
import { checkNotRunFile } from "../output/destination.ts";

export const dbOption = () => new Option("--db <file>", "save every stage in an SQLite file");
export const resumeOption = () =>
  new Option("--resume", "go on with the run in --db").conflicts("force");
export const forceOption = () => new Option("--force", "replace the run in --db");

interface JournalOptions {
  domain: string;
  db?: string;
  resume?: boolean;
  force?: boolean;
  out?: string;
  effort?: number;
  agreement?: Agreement;
  greedy?: boolean;
  costs?: string;
}

export function checkJournalOptions({ db, resume, force, out }: JournalOptions): void {
  if (db === undefined && (resume || force)) throw new InputError("--resume and --force need --db");
  if (db !== undefined) checkNotRunFile(out, db);
}

export function digest(content: string | Uint8Array): string {
  return `(sha256 ${createHash("sha256").update(content).digest("hex").slice(0, 12)})`;
}

export function fileDigest(path: string): string {
  return digest(Deno.readFileSync(path));
}

/** The run file that `--db` names, if any. A run resumes only with the same `settings` and flags. */
export async function openJournal(
  domain: Domain,
  recipe: string,
  own: Record<string, string>,
  options: JournalOptions,
): Promise<RunFile | undefined> {
  const { db, resume, force, effort, agreement, greedy, costs } = options;
  if (db === undefined) return undefined;
  const settings = {
    ...own,
    ...effort && { "--effort": String(effort) },
    ...agreement && { "--agreement": agreement },
    ...greedy && { "--greedy": "on" },
    ...costs && costs !== "-" && { "--costs": fileDigest(costs) },
    ...!builtin(options.domain) && { "domain file": fileDigest(options.domain) },
  };
  const journal = new RunFile(db, domain, {
    recipe,
    settings,
    ifExists: resume ? "resume" : force ? "replace" : "refuse",
  });
  await watch({
    advice:
      `interrupted; the finished stages are in ${db}, and the same command with --resume goes on from them`,
  });
  return journal;
}
