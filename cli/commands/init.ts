import { readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { entryPoint, isBuilt } from "../../engine/support/entry_points.ts";
import { statIfAny, writeInDirectory } from "../../engine/support/files.ts";
import { InputError } from "../../mod.ts";
import { type AnyCommand, command } from "../flags/command.ts";
import { print } from "../output/terminal.ts";

const TYPES = "enumo-types";

const starter = (name: string) =>
  `import { defineDomain } from "enumo";

export default defineDomain({
  name: ${JSON.stringify(name)},
  description: "integers with sum, negation and maximum, and tests of them",

  sorts: {
    Int: {
      // Terms are compared at these values first, and then at random ones.
      corners: [0n, 1n, -1n, 2n],
      random: (random) => BigInt(Math.floor(random() * 200) - 100),
      literal: (text) => /^-?\\d+$/.test(text) ? BigInt(text) : undefined,
      // Z3 proves the rules. If every sort lists its \`values\`, all \`smt\` can be left out.
      smt: { sort: "Int", literal: (n: bigint) => n < 0n ? \`(- \${-n})\` : \`\${n}\` },
    },
    // Conditions are of this sort, as in: (max ?a ?b) ==> ?b if (< ?a ?b)
    Bool: {
      values: [false, true],
      literal: (text) => text === "true" ? true : text === "false" ? false : undefined,
      smt: { sort: "Bool", literal: String },
    },
  },
  constants: ["0", "1", "true", "false"],

  operators: {
    "neg": { signature: "Int -> Int", evaluate: (a) => -a, smt: (a) => \`(- \${a})\` },
    "+": { signature: "Int Int -> Int", evaluate: (a, b) => a + b, smt: (a, b) => \`(+ \${a} \${b})\` },
    "max": {
      signature: "Int Int -> Int",
      evaluate: (a, b) => a < b ? b : a,
      smt: (a, b) => \`(ite (< \${a} \${b}) \${b} \${a})\`,
    },
    "<": { signature: "Int Int -> Bool", evaluate: (a, b) => a < b, smt: (a, b) => \`(< \${a} \${b})\` },
    // ?s stands for any sort.
    "if": {
      signature: "Bool ?s ?s -> ?s",
      evaluate: (c, a, b) => c ? a : b,
      smt: (c, a, b) => \`(ite \${c} \${a} \${b})\`,
    },
  },
});
`;

const SMTLIB_STARTER = `; Each define-fun is an operator, and Enumo needs nothing else.
(set-logic ALL)
(set-info :enumo-description "integers with sum, negation and maximum, and tests of them")
(set-info :enumo-constants "0 1 true false")

(define-fun neg ((a Int)) Int (- a))
(define-fun add ((a Int) (b Int)) Int (+ a b))
(define-fun max ((a Int) (b Int)) Int (ite (< a b) b a))

; Conditions are of sort Bool, as in: (max ?a ?b) ==> ?b if (less ?a ?b)
(define-fun less ((a Int) (b Int)) Bool (< a b))
(define-fun if ((c Bool) (a Int) (b Int)) Int (ite c a b))
`;

/** Files that tell an editor what "enumo" is. Enumo itself needs none of them. */
function editorFiles(): Record<string, string> {
  const json = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`;
  if (!isBuilt) {
    const { imports } = JSON.parse(Deno.readTextFileSync(new URL("deno.json", entryPoint("mod"))));
    return { "deno.json": json({ imports: { ...imports, enumo: entryPoint("mod").href } }) };
  }
  const declarations = new URL("types/", entryPoint("mod"));
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: "esnext",
    module: "preserve",
  };
  return {
    ...Object.fromEntries(
      readdirSync(declarations, { recursive: true, encoding: "utf8" }).filter((path) =>
        path.endsWith(".ts")
      )
        .map((path) => [join(TYPES, path), Deno.readTextFileSync(new URL(path, declarations))]),
    ),
    "tsconfig.json": json({
      compilerOptions: { ...compilerOptions, paths: { enumo: [`./${TYPES}/mod.d.ts`] } },
    }),
    "deno.json": json({ imports: { enumo: `./${TYPES}/mod.d.ts` } }),
  };
}

export function initCommand(): AnyCommand {
  return command(
    "init",
    "Write a working domain file to start from.",
    "init mylang.smt2",
    "init mylang",
  )
    .argument("<name>", "NAME.smt2 for SMT-LIB, or NAME for TypeScript")
    .action((name) => {
      const isSmtLib = /\.smt2$/i.test(name);
      const path = isSmtLib ? name : `${name.replace(/\.ts$/, "")}.ts`;
      if (statIfAny(path)) throw new InputError(`${path}: it exists already`);
      writeInDirectory(path, isSmtLib ? SMTLIB_STARTER : starter(basename(path, ".ts")));
      print(`wrote ${path}\n`);
      const written = new Set<string>();
      for (const [file, text] of Object.entries(isSmtLib ? {} : editorFiles())) {
        if (statIfAny(join(dirname(path), file))) continue;
        writeInDirectory(join(dirname(path), file), text);
        written.add(file.split(/[\\/]/)[0]);
      }
      if (written.size > 0) print(`wrote ${[...written].join(", ")}, for types in an editor\n`);
      print(`\nNext:\n  enumo check-domain --domain ${path}\n  enumo synth --domain ${path}\n`);
    });
}
