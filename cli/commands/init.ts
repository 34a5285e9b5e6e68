import { readdirSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { draftNames, PROJECT_FILE, type Values } from "../../engine/internal.ts";
import { entryPoint, isBuilt } from "../../engine/support/entry_points.ts";
import { plural } from "../../engine/support/errors.ts";
import { statIfAny, writeInDirectory } from "../../engine/support/files.ts";
import { type Agreement, InputError } from "../../mod.ts";
import { type AnyCommand, command } from "../flags/command.ts";
import { repeated } from "../flags/values.ts";
import { openDomain } from "../input/arguments.ts";
import { print, warn } from "../output/terminal.ts";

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

/** The built-in domain for each kind of values. */
function domainNameFor({ kind, width }: Values): string {
  const names = {
    truth: "bool",
    integers: "int",
    reals: "real",
    instructions: "wasm",
    relations: "sql",
  };
  return kind === "words" ? `i${width}` : names[kind];
}

/** Without `from`, the rules are looked for in the directory of the names file. */
async function writeNames(
  path: string,
  options: { from?: string[]; domain?: string; agreement?: Agreement },
): Promise<void> {
  if (statIfAny(path)) throw new InputError(`${path}: it exists already`);
  const open = async (name: string) => (await openDomain(name, options)).domain;
  const { values, text, files, leftOut, rules, read } = await draftNames(
    options.from ?? [dirname(path)],
    {
      domain: options.domain ? await open(options.domain) : (values) => open(domainNameFor(values)),
      oneLanguage: !options.from,
    },
  );
  const fromFile = (own: string) => relative(dirname(path), own).replaceAll(sep, "/") || ".";
  const domain = options.domain ?? domainNameFor(values);
  const head = [
    "# Drafted from what the project says of its language. Check each line that names a choice.",
    `@domain ${/\.\w+$/.test(domain) ? fromFile(domain) : domain}${
      options.domain ? "" : `  # ${values.why}`
    }`,
    ...(options.from ?? files).map((own) => `@path ${fromFile(own)}`),
    ...leftOut.map(({ path, why }) => `@unchecked ${fromFile(path)}  # ${why.split("\n")[0]}`),
  ];
  writeInDirectory(path, `${head.join("\n")}\n\n${text}`);
  for (const { path, why } of leftOut) {
    warn(`${path}: left out: ${why}; verify fails while its @unchecked line is there`);
  }
  const found = `${plural(rules, "rule")} in ${plural(files.length, "file")}`;
  print(
    `wrote ${path}: with it, ${
      read.toLocaleString("en-US")
    } of ${found} can be read in ${domain}\n`,
  );
  const names = path === PROJECT_FILE ? "" : ` --names ${path}`;
  print(`\nCheck each line that names a choice. Then:\n  enumo verify${names}\n`);
}

export function initCommand(): AnyCommand {
  return command(
    "init",
    "Draft a names file for a project's rules, or write a domain file to start from.",
    "init",
    "init enumo.names --from src/rules.rs",
    "init mylang.smt2",
    "init mylang",
  )
    .argument("[name]", "NAME.names, NAME.smt2 for SMT-LIB, or NAME for TypeScript", PROJECT_FILE)
    .option(
      "--from <path>",
      "the rules to draft a names file for (repeatable; default: those in its directory)",
      repeated,
    )
    .option("-d, --domain <name|file>", "their domain (default: the one that the project suggests)")
    .action(async (name, options) => {
      if (options.from || name.endsWith(".names")) return await writeNames(name, options);
      if (options.domain) throw new InputError("--domain goes only with a names file");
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
