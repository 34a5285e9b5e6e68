/** One question to one model, through the OpenAI-compatible chat API. */

import { messageOf } from "../../support/errors.ts";
import type { LlmOptions } from "./options.ts";
import { withoutThoughts } from "./replies.ts";

/** `truncated` means that the model ran out of tokens. */
export type Completion = { text: string; truncated: boolean } | { reason: string };

/**
 * The `openai` package ignores a `Retry-After` of more seconds than this, and would retry too soon.
 */
const LONGEST_WAIT = 60;
const OPENAI_OR_LOCAL = /^((.+\.)?api\.openai\.com|localhost|127(\.\d+){3}|\[::1\])$/;

function keyFor({ apiKey, baseUrl }: LlmOptions): string | undefined {
  const general = OPENAI_OR_LOCAL.test(new URL(baseUrl!).hostname)
    ? Deno.env.get("OPENAI_API_KEY")
    : undefined;
  return (apiKey ?? (Deno.env.get("ENUMO_API_KEY") || general))?.trim() || undefined;
}

function failed(status: number, message: string, headers?: HeadersInit): Response {
  return Response.json({ error: { message } }, { status, headers });
}

/** Sends no header but these, whatever the environment has told the `openai` package to add. */
async function post(
  url: string | URL | Request,
  init: RequestInit | undefined,
  key?: string,
): Promise<Response> {
  const headers = {
    "content-type": "application/json",
    "accept": "application/json",
    ...key && { authorization: `Bearer ${key}` },
  };
  const response = await fetch(url, { ...init, headers, redirect: "manual" });
  // Reading the body here puts a stalled one under the same time-out and retries.
  const body = await response.text();
  if (response.status >= 300 && response.status < 400) {
    return failed(
      400,
      `the host redirects to ${
        response.headers.get("location")
      }; name that in --base-url if you mean it`,
    );
  }
  const fault = response.ok ? faultIn(body) : undefined;
  const after = response.headers.get("retry-after") ?? "";
  const wait = Number(after) || (Date.parse(after) - Date.now()) / 1000;
  if ((fault || !response.ok) && wait > LONGEST_WAIT) {
    const status = fault?.status ?? response.status;
    return failed(status, `the host asks to wait ${Math.ceil(wait)} seconds; run this again then`, {
      "x-should-retry": "false",
    });
  }
  return fault
    ? failed(fault.status, fault.message, after ? { "retry-after": after } : {})
    : new Response(body || null, response);
}

/** OpenRouter reports a failure that comes after the request was accepted with status 200. */
function faultIn(body: string): { status: number; message: string } | undefined {
  let answer;
  try {
    answer = JSON.parse(body);
  } catch {
    return undefined;
  }
  const choice = answer?.choices?.[0];
  const error = answer?.error ?? choice?.error ??
    (choice?.finish_reason === "error" && "the provider failed in mid-reply");
  if (!error) return undefined;
  const code = Number(error.code);
  return {
    status: Number.isInteger(code) && code >= 400 && code <= 599 ? code : 502,
    message: String(error.message ?? JSON.stringify(error)),
  };
}

export async function connect(
  options: LlmOptions,
): Promise<(model: string, prompt: string) => Promise<Completion>> {
  const { baseUrl, timeout = 600, retries = 3 } = options;
  const key = keyFor(options);
  const { OpenAI } = await import("openai");
  const client = new OpenAI({
    baseURL: baseUrl,
    // The client insists on a key, which local servers do without.
    apiKey: "none",
    timeout: Math.ceil(timeout * 1000),
    maxRetries: retries,
    logLevel: "off",
    fetch: (url, init) => post(url, init, key),
  });
  // A server may echo the key in an error. A short key such as `none` is a placeholder, and is left
  // alone.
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
      const parts: ({ type?: string; text?: unknown } | string | null)[] = [message.content].flat();
      const text = parts.map((part) =>
        typeof part === "string" ? part : part?.type === "text" ? part.text : ""
      ).join("");
      if (withoutThoughts(text).trim() === "") {
        return failure(
          reason === "length" ? "the tokens ran out before any text" : "the reply is empty",
        );
      }
      return { text: hide(text), truncated: reason === "length" };
    } catch (error) {
      const isKeyless = !key && /^40[13]/.test(messageOf(error));
      return failure(
        `${messageOf(error)}${isKeyless ? "; no key was sent, and ENUMO_API_KEY names one" : ""}`,
      );
    }
  };
}
