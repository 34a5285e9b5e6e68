#!/usr/bin/env node
// npm starts this under Node, where the SQLite addon may crash, so it only hands over to Deno.
const { spawn } = require("node:child_process");
const { existsSync, rmSync } = require("node:fs");
const { dirname, join } = require("node:path");
const process = require("node:process");

const isMusl = process.platform === "linux" &&
  !process.report.getReport().header.glibcVersionRuntime;
const platform = `${process.platform}-${process.arch}${
  process.platform === "linux" ? isMusl ? "-musl" : "-glibc" : ""
}`;

function giveUp(reason) {
  console.error(`enumo: ${reason}`);
  process.exit(2);
}

const start = join(__dirname, "../build/lib/start.js");
if (!existsSync(start)) {
  giveUp(
    `this copy was never built, since npm did not run its "prepare" script: run "npm pack" in a clone, and install the file that it writes.`,
  );
}

// The binary itself, since the deno package's own launcher does not pass signals on.
let home;
try {
  const paths = [dirname(require.resolve("deno/package.json"))];
  home = dirname(require.resolve(`@deno/${platform}/package.json`, { paths }));
} catch {
  giveUp(
    `there is no Deno for ${platform} here. Enumo needs macOS, Windows, or Linux with glibc 2.34, and an install with its optional dependencies.`,
  );
}

// With SIGXFSZ ignored, a write past `ulimit -f` fails with an error that names the file. Node
// resets a child's signals, so a shell has to do that.
const [program, ...before] = process.platform === "win32"
  ? [join(home, "deno.exe")]
  : ["/bin/sh", "-c", `trap '' XFSZ; exec "$@"`, "enumo", join(home, "deno")];

const child = spawn(
  program,
  [
    ...before,
    "run",
    ...["--quiet", "--no-config", "--no-lock", "--node-modules-dir=manual"],
    ...require("./deno_flags.json"),
    `--import-map=${join(__dirname, "../build/lib/imports.json")}`,
    start,
    ...process.argv.slice(2),
  ],
  {
    stdio: "inherit",
    env: { ...process.env, DENO_NO_UPDATE_CHECK: "1", ENUMO_LAUNCHER: process.pid },
  },
);
child.on("error", (error) => giveUp(`this system cannot run Deno: ${error.message}`));

const PASSED_ON = ["SIGINT", "SIGTERM", "SIGHUP"];
for (const signal of PASSED_ON) process.on(signal, () => child.kill(signal));
child.on("exit", (code, signal) => {
  if (code === 126 || code === 127) giveUp("this system cannot run Deno.");
  if (!signal) process.exit(code);
  // Enumo writes `--out FILE` under another name first, and has had no chance to remove that.
  for (const arg of process.argv.slice(2)) {
    const temporary = `${arg.replace(/^--[\w-]+=/, "")}.${child.pid}.tmp`;
    if (existsSync(temporary)) rmSync(temporary);
  }
  const reason = `stopped by ${signal} before it finished.`;
  // Node ignores some signals, such as SIGPIPE, so raising those would end in exit 0.
  if (!PASSED_ON.includes(signal)) giveUp(reason);
  console.error(`enumo: ${reason}`);
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
});
