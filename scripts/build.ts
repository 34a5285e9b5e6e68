/** Builds `build/lib`: the program and library as JavaScript, with types and licences. */

import { dirname, join, relative } from "node:path";
import ts from "typescript";
import { program } from "../cli/main.ts";
import type { AnyCommand } from "../cli/flags/command.ts";
import { VERSION } from "../engine/support/version.ts";
import { emptyDirectory, packageDirectory, ROOT, run } from "./common.ts";

export const LIB: string = join(ROOT, "build/lib");

/** These load files of their own, so they stay packages. */
const EXTERNAL = ["better-sqlite3", "z3-solver"];
const LICENSED = [
  ["better-sqlite3"],
  ["z3-solver"],
  ["z3-solver", "async-mutex"],
  ["z3-solver", "async-mutex", "tslib"],
  ["commander"],
  ["@commander-js/extra-typings"],
  ["@exodus/bytes"],
  ["jsonc-parser"],
  ["@lezer/rust"],
  ["@lezer/rust", "@lezer/lr"],
  ["@lezer/rust", "@lezer/common"],
  ["@lezer/rust", "@lezer/highlight"],
  ["openai"],
];

export function build(): void {
  emptyDirectory(LIB);
  const entries = [
    "cli.ts",
    "mod.ts",
    "engine/jobs/helper_thread.ts",
    "engine/prove/z3_thread.ts",
    "cli/watch_thread.ts",
  ];
  const external = EXTERNAL.map((name) => `--external=${name}`);
  // Shared chunks make the program and a user's file see one copy of the library.
  run(Deno.execPath(), ["bundle", "--code-splitting", ...external, `--outdir=${LIB}`, ...entries]);
  Deno.writeTextFileSync(
    join(LIB, "imports.json"),
    JSON.stringify({ imports: { enumo: "./mod.js" } }),
  );
  writeStart();
  writeDeclarations();
  writeLicences();
}

/** The entry point. Loading the program takes far longer than printing its help, so that is ready. */
function writeStart(): void {
  const answers: Record<string, string> = { "--version": `${VERSION}\n` };
  const render = (command: AnyCommand, words: string) => {
    answers[`${words}--help`] = "";
    command.configureOutput({
      writeOut(text) {
        answers[`${words}--help`] += text;
      },
      getOutHelpWidth: () => 80,
    });
    command.outputHelp();
    for (const sub of command.commands) render(sub, `${words}${sub.name()} `);
  };
  render(program(), "");
  Deno.writeTextFileSync(
    join(LIB, "start.js"),
    `const answer = new Map(${JSON.stringify(Object.entries(answers))}).get(Deno.args.join(" "));
if (answer) console.log("%s", answer.trimEnd());
else await import(new URL("./cli.js", import.meta.url).href);
`,
  );
}

/** Deno's own `bundle --declaration` trips over the types of Node. */
function writeDeclarations(): void {
  const declarations = new Map<string, string>();
  ts.createProgram([join(ROOT, "mod.ts")], {
    declaration: true,
    emitDeclarationOnly: true,
    noCheck: true,
    strict: true,
    allowImportingTsExtensions: true,
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.Preserve,
    types: [],
  }).emit(undefined, (path, text) => declarations.set(relative(ROOT, path), text));

  const reached = new Set(["mod.d.ts"]);
  for (const path of reached) {
    const text = declarations.get(path)!
      .replace(/"(\.[^"]*)\.ts"/g, (_, module) => {
        reached.add(join(dirname(path), `${module}.d.ts`));
        return `"${module}.d.ts"`;
      })
      // Users need not install the driver's types, which no public type mentions.
      .replace(
        /import Database from "better-sqlite3";/,
        "declare namespace Database { type Database = unknown; }",
      );
    Deno.mkdirSync(dirname(join(LIB, "types", path)), { recursive: true });
    Deno.writeTextFileSync(join(LIB, "types", path), text);
  }
}

function writeLicences(): void {
  const texts = LICENSED.map(([name, ...chain]) => {
    const directory = packageDirectory(name, ...chain);
    const file = [...Deno.readDirSync(directory)].find(({ name }) => /^licen[cs]e/i.test(name))!;
    return `# ${chain.at(-1) ?? name}\n\n${Deno.readTextFileSync(join(directory, file.name))}`;
  });
  const own = ["LICENSE", "NOTICES.md"].map((name) => Deno.readTextFileSync(join(ROOT, name)));
  Deno.writeTextFileSync(join(LIB, "LICENSES.txt"), [...own, ...texts].join("\n\n"));
}

if (import.meta.main) build();
