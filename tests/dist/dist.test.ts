/** Builds every form of Enumo from a copy of the checkout, and tries each as its user would. */

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { pathToFileURL } from "node:url";
import { run } from "../../scripts/common.ts";
import { smokeTest } from "../../scripts/smoke.ts";
import { ROOT, workspace } from "../support/cli.ts";

const { path, write } = workspace();
const deno = (cwd, args, env) => run(Deno.execPath(), args, { cwd, env });

function directory(name) {
  Deno.mkdirSync(path(name));
  return path(name);
}

/** A repository of the files that git does not ignore, with their uncommitted changes. */
function checkout(name) {
  const cwd = directory(name);
  const files = run("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  for (const file of files.split("\0").filter((file) => file && existsSync(join(ROOT, file)))) {
    cpSync(join(ROOT, file), join(cwd, file));
  }
  const git = (...args) =>
    run("git", ["-c", "user.name=test", "-c", "user.email=", ...args], { cwd });
  git("init");
  git("add", ".");
  git("commit", "--no-gpg-sign", "-m", "Copy");
  return cwd;
}

/** `verify --out` and `synth --db` must fail where no file may have more than a few blocks, and leave nothing. */
function failsPastFileLimit(enumo, name) {
  const cwd = directory(name);
  const rules = Array.from({ length: 40 }, (_, i) => `(+ ?a ${i}) ==> (+ ${i} ?a)\n`).join("");
  write(`${name}/many.rules`, rules);
  for (
    const args of [
      ["verify", "-d", "int", "many.rules", "--json", "--out", "result"],
      ["synth", "-d", "bool", "--db", "result"],
    ]
  ) {
    const limited = ["-c", 'ulimit -f 4 && exec "$@"', "sh", enumo, ...args];
    const env = { PATH: Deno.env.get("PATH"), HOME: path("home") };
    const { status, stderr } = spawnSync("sh", limited, { cwd, env, encoding: "utf8" });
    assert.equal(status, 2, stderr);
    assert.match(stderr, /result: .*file too large/);
    assert.deepEqual(readdirSync(cwd), ["many.rules"]);
  }
}

function npmInstall(name, source, ...flags) {
  const cwd = directory(name);
  write(`${name}/package.json`, `{"type": "module"}`);
  run("npm", ["install", "--no-audit", "--no-fund", ...flags, source], { cwd });
  return cwd;
}

it("the offline executable", async (t) => {
  const [source, enumo] = [checkout("offline"), path("offline enumo")];
  deno(source, ["task", "compile:offline", "--out", enumo]);
  rmSync(source, { recursive: true });
  const HOME = directory("home");
  const start = (...args) => spawn(enumo, args, { env: { HOME } });

  await t.test("works with no checkout, and no Deno or Node on the path", () => {
    smokeTest(enumo, directory("nothing"));
  });

  await t.test("unpacks once, in private, when several copies start together", async () => {
    const copies = [1, 2, 3].map(() => once(start("--version"), "exit"));
    assert.deepEqual((await Promise.all(copies)).map(([code]) => code), [0, 0, 0]);
    const cache = join(HOME, ".cache/enumo");
    assert.equal(readdirSync(cache).length, 2, "one directory, and the link to it");
    assert.equal(statSync(cache).mode & 0o077, 0);
  });

  await t.test("fails at a limit on file size", () => failsPastFileLimit(enumo, "small offline"));

  await t.test("is ended by a signal", async () => {
    const child = start("synth", "--domain", "halide");
    await once(child.stderr, "data");
    child.kill("SIGTERM");
    assert.deepEqual(await once(child, "exit"), [null, "SIGTERM"]);
  });
});

it("deno compile embeds the payload, with the addon of its target alone", () => {
  const [source, enumo] = [checkout("native"), path("native enumo")];
  deno(source, ["task", "compile", "--out", enumo], { DENORT_BIN: Deno.execPath() });
  const embedded = readFileSync(enumo).subarray(statSync(Deno.execPath()).size - 2 ** 20);
  const payload = join(source, "build/payload");
  const files = readdirSync(payload, { recursive: true }).filter((name) =>
    /^(lib|node_modules)\/.*\.(js|json|wasm|node|txt)$/.test(name) && !name.includes("/types/")
  );
  assert.equal(files.filter((name) => name.endsWith(".node")).length, 1);
  for (const needed of ["cli.js", "mod.js", "helper_thread.js", "z3-built.wasm", "LICENSES.txt"]) {
    assert.ok(files.some((name) => name.endsWith(needed)), needed);
  }
  for (const name of files) {
    assert.ok(embedded.includes(readFileSync(join(payload, name))), name);
  }
});

it("the npm tarball", async (t) => {
  const source = checkout("packed");
  run("npm", ["pack", "--pack-destination", directory("tarballs")], { cwd: source });
  rmSync(source, { recursive: true });
  const project = npmInstall("user", join(path("tarballs"), readdirSync(path("tarballs"))[0]));

  await t.test("has the command", () => smokeTest(join(project, "node_modules/.bin/enumo")));

  await t.test("ends with its launcher, even if that is killed", async () => {
    const child = spawn(join(project, "node_modules/.bin/enumo"), ["synth", "--domain", "i64"]);
    let said = "";
    child.stderr.on("data", (data) => said += data);
    // A pipe closes only when the last process that has it is gone.
    const closed = new Promise((resolve) => child.on("close", resolve));
    await new Promise((resolve) => setTimeout(resolve, 3000));
    child.kill("SIGKILL");
    await closed;
    assert.doesNotMatch(said, /covered/);
  });

  await t.test("fails at a limit on file size", () => {
    failsPastFileLimit(join(project, "node_modules/.bin/enumo"), "small npm");
  });

  await t.test("fails with a message, and leaves no part of a result, if Deno is killed", () => {
    for (const signal of ["SIGKILL", "SIGALRM", "SIGTERM"]) {
      // This file stands for an Enumo that gets the signal halfway through writing its result.
      write(
        "user/dying.ts",
        `Deno.writeTextFileSync("result." + Deno.pid + ".tmp", "half");
        Deno.kill(Deno.pid, "${signal}");
        await new Promise((resolve) => setTimeout(resolve, 60_000));`,
      );
      const args = ["synth", "--domain", "./dying.ts", "--out=result"];
      const ended = spawnSync(join(project, "node_modules/.bin/enumo"), args, {
        cwd: project,
        encoding: "utf8",
      });
      assert.equal(ended.stderr, `enumo: stopped by ${signal} before it finished.\n`);
      assert.equal(ended.signal ?? ended.status, signal === "SIGTERM" ? signal : 2);
      assert.deepEqual(readdirSync(project).filter((name) => name.startsWith("result")), []);
    }
  });

  await t.test("has a typed library", () => {
    const program = (type) =>
      `import { Workload } from "enumo";
      const count: ${type} = Workload.of("(f X X)").plug("X", "a b").force().length;
      console.log(count);`;
    write("user/right.ts", program("number"));
    write("user/wrong.ts", program("string"));
    assert.equal(deno(project, ["run", "-A", "-q", "--check", "right.ts"]), "4\n");
    assert.throws(() => deno(project, ["check", "wrong.ts"]), /'number' is not assignable/);
  });
});

it("npm installs from a git URL", () => {
  const project = npmInstall("git user", `git+${pathToFileURL(checkout("repository"))}`);
  smokeTest(join(project, "node_modules/.bin/enumo"));
});

it("a copy that npm has not built says so", () => {
  const url = `git+${pathToFileURL(checkout("unbuilt repository"))}`;
  const project = npmInstall("careful user", url, "--ignore-scripts");
  // Before version 11, npm builds a git dependency in spite of that flag.
  rmSync(join(project, "node_modules/enumo/build"), { recursive: true, force: true });
  const { status, stderr } = spawnSync(join(project, "node_modules/.bin/enumo"), ["--version"], {
    encoding: "utf8",
  });
  assert.equal(status, 2);
  assert.match(stderr, /^enumo: this copy was never built.*"npm pack".*\n$/);
});

it("deno installs from a clone", () => {
  const root = directory("deno root");
  const install = ["install", "-g", "-A", "--config=deno.json", "-n", "enumo", "--root", root];
  deno(checkout("clone"), [...install, "cli.ts"]);
  // The smoke test's empty home has no cache of packages, and no settings to fetch them with.
  const { denoDir } = JSON.parse(deno(root, ["info", "--json"]));
  const script = `#!/bin/sh\nDENO_DIR='${denoDir}' PATH='${
    join(Deno.execPath(), "..")
  }' exec '${root}/bin/enumo' "$@"`;
  Deno.writeTextFileSync(path("installed"), script, { mode: 0o755 });
  smokeTest(path("installed"));
});
