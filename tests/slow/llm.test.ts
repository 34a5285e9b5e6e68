import assert from "node:assert/strict";
import { describe, it } from "node:test";
import * as fc from "fast-check";
import { rulesInReply, termsInReply } from "../../engine/jobs/llm/replies.ts";
import { exponential, halide, rulesetFromLlm, showTerm } from "../../mod.ts";
import { workspace } from "../support/cli.ts";
import { lines, seeded } from "../support/terms.ts";

const { path, write, ok, refused, start } = workspace();
const KEY = "sk-test-0123456789";

const completion = (content, finish_reason = "stop", refusal = null) =>
  Response.json({
    choices: [{ index: 0, finish_reason, message: { role: "assistant", content, refusal } }],
  });
const failure = (status, message) =>
  Response.json({ error: { message } }, { status, headers: { "retry-after-ms": "1" } });

/** A chat API on loopback. Each model is a function of how often it has been asked. */
function serve(models) {
  const requests = [];
  const stop = new AbortController();
  const server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {}, signal: stop.signal },
    async (request) => {
      const { model, messages } = await request.json();
      const key = request.headers.get("authorization");
      requests.push({
        model,
        prompt: messages[0].content,
        key,
        headers: [...request.headers.keys()].join(),
        path: new URL(request.url).pathname,
      });
      return models[model](requests.filter((r) => r.model === model).length);
    },
  );
  const baseUrl = `http://127.0.0.1:${server.addr.port}/v1`;
  return { baseUrl, requests, [Symbol.dispose]: () => stop.abort() };
}

describe("a reply", () => {
  it("gives its rules from among prose, fences, numbering and tables", () => {
    const reply = `Sure! Here are some rules (all sound):
      \`\`\`lisp
      1. (+ ?x 0) ==> ?x.
      - **Commutativity:** \`(* ?x ?y) => (* ?y ?x)\`
      * (min a a) → a   ; idempotent
      | negation | (- (- ?x)) <=> ?x |
      (max ?x
           ?x)
        ==> ?x
      (/ ?x ?x) ==> 1 if ?x != 0
      min (+ ?x 1) ==> ?x
      (frob ?x) ==> ?x
      \`\`\`
      (+ ?x (- ?y`;
    const { found, malformed } = rulesInReply(halide, reply.replace(/^ {6}/gm, ""));
    const expected = [
      "(+ ?a 0) ==> ?a",
      "(* ?a ?b) ==> (* ?b ?a)",
      "(min ?a ?a) ==> ?a",
      "(- (- ?a)) ==> ?a",
      "?a ==> (- (- ?a))",
      "(max ?a ?a) ==> ?a",
    ];
    assert.deepEqual([found.map(String), malformed], [expected, 4]);
  });

  it("gives its terms over the allowed variables", () => {
    const reply = "Terms (as you asked):\n1. (+ a ?b), (min a 0)\nb\n(+ a z)\n(+ a)\n(max a (+ b";
    const { found, malformed, foreign } = termsInReply(halide, reply, ["a", "b"]);
    assert.deepEqual([found.map(showTerm), malformed, foreign], [
      ["(+ a b)", "(min a 0)", "b"],
      2,
      1,
    ]);
  });

  it("never makes the reader throw", async () => {
    const pieces = fc.oneof(
      fc.constantFrom(...'()\n "', " ==> ", "?a ", "exp ", "1 ", "{", "rw!("),
      fc.string(),
    );
    await fc.assert(
      fc.property(fc.array(pieces, { maxLength: 40 }), (parts) => {
        assert.ok(rulesInReply(exponential, parts.join("")).malformed >= 0);
        assert.ok(termsInReply(exponential, parts.join(""), ["a"]).malformed >= 0);
      }),
      seeded(2000),
    );
  });
});

describe("the client", () => {
  it("merges models, retries passing faults, and loses no answer to another's failure", async () => {
    using api = serve({
      good: () => completion("(+ ?a ?b) ==> (+ ?b ?a)\n(+ 1 ?a) ==> (+ ?a 1)\n(- ?a 1) ==> ?a"),
      limited: (n) =>
        n === 1
          ? failure(429, "slow down")
          : n === 2
          ? failure(503, "busy")
          : completion("(* ?a 1) ==> ?a"),
      cut: () => completion("(- ?a ?a) ==> 0\n(* ?a 0) ==> 0", "length"),
      down: () => failure(500, "broken"),
      absent: () => failure(404, "no such model"),
      refusing: () => completion(null, "stop", "I cannot"),
      filtered: () => completion("(min ?a ?a) ==> ?a", "content_filter"),
      empty: () => completion(""),
      html: () => new Response("<html>"),
      stalled: () =>
        new Response(new ReadableStream({ start: (c) => c.enqueue(new Uint8Array([123])) })),
    });
    const failures = {};
    const models = [
      "good",
      "limited",
      "cut",
      "down",
      "absent",
      "refusing",
      "filtered",
      "empty",
      "html",
      "stalled",
    ];
    const onFailure = ({ model, reason }) => failures[model] = reason;
    const { rules, outcomes, malformed } = await rulesetFromLlm(halide, {
      ...api,
      models,
      queries: 1,
      retries: 2,
      timeout: 1,
      onFailure,
    });
    assert.deepEqual(lines(rules).sort(), [
      "(* ?a 1) ==> ?a",
      "(+ ?a ?b) ==> (+ ?b ?a)",
      "(- ?a ?a) ==> 0",
    ]);
    assert.deepEqual([outcomes.map(({ fate }) => fate).filter((f) => f !== "chosen"), malformed], [[
      "invalid",
      "redundant",
    ], 1]);
    assert.deepEqual(Object.keys(failures), [
      "absent",
      "down",
      "empty",
      "filtered",
      "html",
      "refusing",
      "stalled",
    ]);
    assert.match(failures.stalled, /timed out/);
    const attempts = (model) => api.requests.filter((request) => request.model === model).length;
    assert.deepEqual(["down", "absent", "limited"].map(attempts), [3, 1, 3]);
    assert.equal(api.requests[0].path, "/v1/chat/completions");
  });
});

describe("enumo llm", () => {
  it("asks again for what is missing, records, replays offline, and keeps the key to itself", async () => {
    const args = ["llm", "rules", "--domain", "halide", "--rounds", "2", "--queries", "1"];
    let first;
    {
      using api = serve({
        m: (n) => completion(n === 1 ? `(+ ?x 0) ==> ?x\nyour key is ${KEY}` : "(* ?x 1) ==> ?x"),
        nosy: () => failure(401, `bad key ${KEY}`),
      });
      const live = (...models) =>
        start([...args, "--base-url", api.baseUrl, ...models.flatMap((m) => ["--model", m])], {
          ENUMO_API_KEY: KEY,
        }).ended;
      first = await live("m", "nosy");
      assert.equal(first.stdout, "(+ ?a 0) ==> ?a\n(* ?a 1) ==> ?a\n");
      assert.match(first.stderr, /nosy, query 1: 401 bad key \[key\]/);
      const [one, two] = api.requests.filter(({ model }) => model === "m");
      assert.equal(one.key, `Bearer ${KEY}`);
      assert.match(one.prompt, /\(select x y z\): the second argument/);
      assert.match(two.prompt, /known already:\n\n\(\+ \?a 0\) ==> \?a/);
      assert.equal((await live("m")).stdout, first.stdout);
      assert.equal(api.requests.length, 4);
    }
    assert.equal(ok(...args, "--replay", "enumo-replies"), first.stdout);
    const recordings = [...Deno.readDirSync(path("enumo-replies"))].map(({ name }) =>
      Deno.readTextFileSync(path(`enumo-replies/${name}`))
    );
    assert.ok(recordings.length === 2 && ![...recordings, first.stderr].join().includes(KEY));
  });

  it("sends a prompt file, and feeds the terms to inference", async () => {
    using api = serve({ m: () => completion("(min a b)\n(min b a)\n(min a z)") });
    const args = [
      "llm",
      "terms",
      "--domain",
      "halide",
      "--base-url",
      api.baseUrl,
      "--model",
      "m",
      "--prompt",
      write("p.txt", "Terms!"),
    ];
    assert.equal((await start(args).ended).stdout, "(min a b)\n(min b a)\n");
    assert.equal((await start([...args, "--infer"]).ended).stdout, "(min ?a ?b) ==> (min ?b ?a)\n");
    assert.deepEqual(api.requests.map(({ prompt }) => prompt), ["Terms!", "Terms!"]);
  });

  it("retries an error that comes with status 200, reads parts, and skips thinking", async () => {
    const parts = [{ type: "text", text: "<think>(* ?a 0) ==> 0</think>" }, {
      type: "text",
      text: "\n(+ ?a 0) ==> ?a",
    }];
    using api = serve({
      m: (n) =>
        n === 1 ? Response.json({ error: { code: 429, message: "busy" } }) : completion(parts),
      broken: () => completion("(* ?a 1) ==> ?a", "error"),
      tired: () =>
        Response.json({ error: { message: "later" } }, {
          status: 429,
          headers: { "retry-after": "61" },
        }),
    });
    const args = [
      "llm",
      "rules",
      "-d",
      "halide",
      "--base-url",
      api.baseUrl,
      "--queries",
      "1",
      "--retries",
      "1",
      "--record",
      "faults",
    ];
    const env = {
      ENUMO_API_KEY: KEY,
      OPENAI_ORG_ID: "org",
      OPENAI_CUSTOM_HEADERS: "Authorization: other\nX-Mine: 1",
    };
    const { stdout, stderr } = await start([
      ...args,
      "--model",
      "m",
      "--model",
      "broken",
      "--model",
      "tired",
    ], env).ended;
    assert.equal(stdout, "(+ ?a 0) ==> ?a\n");
    assert.match(stderr, /wait 61 seconds/);
    assert.equal([...Deno.readDirSync(path("faults"))].length, 1);
    assert.ok(
      api.requests.every(({ key, headers }) =>
        key === `Bearer ${KEY}` && !/openai|mine/.test(headers)
      ),
    );
  });

  it("has no default host, and says when a replay lacks the prompt", () => {
    assert.match(refused("llm", "rules", "--domain", "bool", "--model", "m"), /no default host/);
    assert.match(
      refused("llm", "rules", "--domain", "bool", "--replay", "."),
      /holds no reply to this prompt/,
    );
  });
});
