import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { join } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const ENUMO = ["run", "-A", "-q", `--config=${ROOT}deno.json`, `${ROOT}cli.ts`];

/** A directory to work in, which is removed after the file's tests, and ways to run Enumo there. */
export function workspace() {
  const directory = Deno.realPathSync(Deno.makeTempDirSync());
  after(() => Deno.removeSync(directory, { recursive: true }));
  const path = (name) => join(directory, name);
  const write = (name, content) => {
    Deno.writeFileSync(
      path(name),
      typeof content === "string" ? new TextEncoder().encode(content) : content,
    );
    return name;
  };
  const run = (args, options = {}) => {
    const settings = { cwd: directory, encoding: "utf8", maxBuffer: 2 ** 28, ...options };
    const { status, stdout, stderr } = spawnSync(Deno.execPath(), [...ENUMO, ...args], settings);
    return { code: status, stdout, stderr };
  };
  const expect = (code, args, options) => {
    const result = run(args, options);
    assert.equal(result.code, code, result.stderr);
    return result;
  };
  return {
    directory,
    path,
    write,
    run,
    read: (name) => Deno.readTextFileSync(path(name)),
    /** Standard output, of a command that must succeed. */
    ok: (...args) => expect(0, args).stdout,
    /** Standard output, of a command whose answer must be "no". */
    no: (...args) => expect(1, args).stdout,
    json: (...args) => JSON.parse(run([...args, "--json"]).stdout),
    /** The message, of a command that must be refused without a stack trace. */
    refused(...args) {
      const { stdout, stderr } = expect(2, args);
      assert.equal(stdout, "");
      assert.doesNotMatch(stderr, /\n\s+at .*:\d+:\d+/);
      return stderr;
    },
    /** Starts a command. `saw` waits for a line of progress, and `ended` for the end. */
    start(args, env = {}) {
      const child = spawn(Deno.execPath(), [...ENUMO, ...args], {
        cwd: directory,
        env: { ...Deno.env.toObject(), ...env },
      });
      const output = { stdout: "", stderr: "" };
      for (const stream of ["stdout", "stderr"]) {
        child[stream].on("data", (data) => output[stream] += data);
      }
      const ended = new Promise((resolve) =>
        child.on("close", (code, signal) => resolve({ code, signal, ...output }))
      );
      const saw = (pattern) =>
        new Promise((resolve, reject) => {
          const check = () => pattern.test(output.stderr) && resolve();
          child.stderr.on("data", check);
          ended.then(() => check() || reject(new Error(`no ${pattern} in: ${output.stderr}`)));
        });
      return { child, ended, saw };
    },
  };
}
