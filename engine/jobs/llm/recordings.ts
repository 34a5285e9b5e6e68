/** Asks several models, and keeps their replies. */

import { createHash } from "node:crypto";
import { join } from "node:path";
import { compareText } from "../../support/collections.ts";
import { fileFault, InputError } from "../../support/errors.ts";
import { statIfAny, writeAtomically } from "../../support/files.ts";
import { Source } from "../../support/source.ts";
import { connect } from "./chat.ts";
import type { Failure, LlmOptions, Reply } from "./options.ts";

const digest = (text: string) => createHash("sha256").update(text).digest("hex").slice(0, 16);

function recordingName(prompt: string, model: string, query: number): string {
  return `${digest(prompt)}-${digest(model)}-${query}.json`;
}

function readRecording(path: string): Reply {
  let reply: Partial<Reply> | null = null;
  try {
    reply = JSON.parse(Source.read(path).text);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  const { model, query, text, truncated = false } = reply ?? {};
  if (typeof model !== "string" || typeof query !== "number" || typeof text !== "string") {
    throw new InputError(`${path}: not a recorded reply`);
  }
  return { model, query, text, truncated };
}

function replay(
  prompt: string,
  directory: string,
  { models, queries = Infinity }: LlmOptions,
): Reply[] {
  if (!statIfAny(directory)?.isDirectory) throw new InputError(`${directory}: no such directory`);
  return [...Deno.readDirSync(directory)]
    .filter(({ name }) => name.startsWith(`${digest(prompt)}-`) && name.endsWith(".json"))
    .map(({ name }) => readRecording(join(directory, name)))
    .filter(({ model, query }) => (!models?.length || models.includes(model)) && query <= queries);
}

/** Every model's answers to a prompt, in an order that does not depend on their speed. */
export async function ask(prompt: string, options: LlmOptions): Promise<(Reply | Failure)[]> {
  const answers: (Reply | Failure)[] = options.replay === undefined
    ? await askLive(prompt, options)
    : replay(prompt, options.replay, options);
  if (answers.length === 0) {
    answers.push({
      model: "replay",
      query: 1,
      reason: `${options.replay} holds no reply to this prompt`,
    });
  }
  return answers.sort((a, b) => compareText(a.model, b.model) || a.query - b.query);
}

async function askLive(prompt: string, options: LlmOptions): Promise<(Reply | Failure)[]> {
  const { baseUrl, models = [], queries = 2, record } = options;
  if (!baseUrl || models.length === 0) {
    throw new InputError("give --base-url and --model, or --replay; there is no default host");
  }
  if (!/^https?:$/.test(URL.parse(baseUrl)?.protocol ?? "")) {
    throw new InputError("--base-url must be an http or https URL");
  }
  try {
    if (record) Deno.mkdirSync(record, { recursive: true });
  } catch (error) {
    throw new InputError(`${record}: cannot record replies there: ${fileFault(error)}`);
  }
  const complete = await connect(options);
  // Models are asked side by side, but each one query at a time, to spare its rate limit.
  const answers = await Promise.all([...new Set(models)].map(async (model) => {
    const own: (Reply | Failure)[] = [];
    for (let query = 1; query <= queries; query++) {
      const path = record && join(record, recordingName(prompt, model, query));
      const recorded = path && statIfAny(path) && readRecording(path);
      const answer = recorded || { model, query, ...await complete(model, prompt) };
      if (path && !recorded && "text" in answer) {
        writeAtomically(path, `${JSON.stringify({ ...answer, prompt }, null, 2)}\n`);
      }
      own.push(answer);
    }
    return own;
  }));
  return answers.flat();
}
