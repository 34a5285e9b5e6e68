/** Asks models through the OpenAI-compatible chat API, and keeps their replies. */

import { createHash } from "node:crypto";
import { join } from "node:path";
import { fileFault, InputError, messageOf } from "../support/errors.ts";
import { statIfAny, writeAtomically } from "../support/files.ts";
import { Source } from "../support/source.ts";
import { compareText } from "../terms/term.ts";

export interface ModelOptions {
  /** Where the API is, as in `http://localhost:11434/v1`. There is no default. */
  baseUrl?: string;
  models?: readonly string[];
  /** How often to ask each model. The default is 2, or all that a replay holds. */
  queries?: number;
  /** The default is `ENUMO_API_KEY` or else `OPENAI_API_KEY`, from the environment. */
  apiKey?: string;
  /** Seconds to wait for one attempt; 600 by default. */
  timeout?: number;
  /** Further attempts after a rate limit, a server error or a time-out; 3 by default. */
  retries?: number;
  /** A directory that keeps replies. A query that it has answered is not sent again. */
  record?: string;
  /** Such a directory, to answer from without the network. */
  replay?: string;
}

export interface Reply {
  model: string;
  query: number;
  text: string;
  /** Whether the model ran out of tokens. */
  truncated: boolean;
}

export interface Failure {
  model: string;
  query: number;
  reason: string;
}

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
  { models, queries = Infinity }: ModelOptions,
): Reply[] {
  if (!statIfAny(directory)?.isDirectory) throw new InputError(`${directory}: no such directory`);
  return [...Deno.readDirSync(directory)]
    .filter(({ name }) => name.startsWith(`${digest(prompt)}-`) && name.endsWith(".json"))
    .map(({ name }) => readRecording(join(directory, name)))
    .filter(({ model, query }) => (!models?.length || models.includes(model)) && query <= queries);
}

/** Every model's answers to a prompt, in an order that does not depend on their speed. */
export async function ask(prompt: string, options: ModelOptions): Promise<(Reply | Failure)[]> {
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

async function askLive(prompt: string, options: ModelOptions): Promise<(Reply | Failure)[]> {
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

type Completion = Pick<Reply, "text" | "truncated"> | Pick<Failure, "reason">;

async function connect(
  options: ModelOptions,
): Promise<(model: string, prompt: string) => Promise<Completion>> {
  const { baseUrl, timeout = 600, retries = 3 } = options;
  const key = (options.apiKey ?? (Deno.env.get("ENUMO_API_KEY") || Deno.env.get("OPENAI_API_KEY")))
    ?.trim();
  const { OpenAI } = await import("openai");
  const client = new OpenAI({
    baseURL: baseUrl,
    // The client insists on a key, which local servers do without.
    apiKey: key || "none",
    defaultHeaders: key ? {} : { Authorization: null },
    timeout: Math.ceil(timeout * 1000),
    maxRetries: retries,
    logLevel: "off",
    // Reading the body here puts a stalled one under the same time-out and retries.
    fetch: async (url, init) => {
      const response = await fetch(url, init);
      const body = await response.arrayBuffer();
      return new Response(body.byteLength > 0 ? body : null, response);
    },
  });
  // Servers echo keys, in errors above all. A very short one is a placeholder, and may be any word.
  const hide = (text: string) => key && key.length >= 8 ? text.replaceAll(key, "[key]") : text;
  const failure = (reason: string) => ({
    reason: hide(reason).replace(/[\s\p{Cc}]+/gu, " ").slice(0, 300),
  });

  return async (model, prompt) => {
    try {
      const completion = await client.chat.completions.create({
        model,
        messages: [{ role: "user", content: prompt }],
      });
      const { message, finish_reason: reason } = completion?.choices?.[0] ?? {};
      if (!message) {
        return failure(`the answer is no chat completion: ${JSON.stringify(completion)}`);
      }
      if (message.refusal) return failure(`the model refused: ${message.refusal}`);
      if (reason === "content_filter") return failure("a content filter stopped the reply");
      if (typeof message.content !== "string" || message.content.trim() === "") {
        return failure(
          reason === "length" ? "the tokens ran out before any text" : "the reply is empty",
        );
      }
      return { text: hide(message.content), truncated: reason === "length" };
    } catch (error) {
      return failure(messageOf(error));
    }
  };
}
