/**
 * Drafts a names file from what a project says of its language, and never from whether its rules hold:
 * a meaning that is chosen to make rules true explains the false ones away. For
 *
 *     define_language! { enum Math { Num(i64), "+" = Add([Id; 2]), "rest" = Rem([Id; 2]) } }
 *
 * the values are integers, and `rest` is a remainder. Each line says where it comes from.
 *
 * `project.ts` finds the files. The evidence is in `rust_language.ts` and `egglog_language.ts`
 * (declarations), `rust_folder.ts` (constant folders), `guard_bodies.ts` and `words.ts` (names).
 * `values.ts` and the `…_lines.ts` weigh it.
 */

import { basename } from "node:path";
import { Names } from "../../formats/names.ts";
import { readFile } from "../../formats/read_file.ts";
import type { Domain } from "../../language/domain.ts";
import { showTerm } from "../../language/terms/term.ts";
import { distinctBy, lowest, sum } from "../../support/collections.ts";
import { attempt, InputError } from "../../support/errors.ts";
import { Source } from "../../support/source.ts";
import { parametersFor } from "./concepts.ts";
import { guardLine, tableLine } from "./condition_lines.ts";
import type { EgglogLanguage } from "./egglog_language.ts";
import { GuardBodies } from "./guard_bodies.ts";
import { arityOf, type Language, variantFor } from "./language.ts";
import { type DraftLine, showLine } from "./lines.ts";
import { egglogLeafLines, truthLines, wrappedLiteralLine } from "./literal_lines.ts";
import { hintsOf, Operators, taggedCall } from "./operator_lines.ts";
import { Project, type RuleFile } from "./project.ts";
import { type Values, valuesOf } from "./values.ts";
import { gateOf } from "./words.ts";

export type { Values };

export interface DraftOptions {
  /** The rules' domain, or a function that picks one for what the evidence says of their values. */
  domain: Domain | ((values: Values) => Domain | Promise<Domain>);
  /** Whether to leave out the files of all languages but the one that has the most rules. */
  oneLanguage?: boolean;
}

export interface NamesDraft {
  domain: Domain;
  values: Values;
  /** The lines of a names file. */
  text: string;
  /** The files that it is for. */
  files: string[];
  /** The files that have rules of another language, and those that could not be parsed. */
  leftOut: { path: string; why: string }[];
  /** How many rules the files have, and how many of them can be read with the draft. */
  rules: number;
  read: number;
}

/** `paths` are rule files, or directories to search for them. Throws if they have no rule. */
export async function draftNames(
  paths: readonly string[],
  options: DraftOptions,
): Promise<NamesDraft> {
  const domainFor = (values: Values) =>
    typeof options.domain === "function" ? options.domain(values) : options.domain;
  const project = new Project(await domainFor(valuesOf(undefined, [])));
  const found = distinctBy(
    paths.flatMap((path) => project.ruleFiles(path)),
    ({ source }) => source.name,
  );
  const all = found.map((file) => withLanguage(file, found));
  const keyOf = ({ language, format }: RuleFile) =>
    language ? `${language.name} in ${language.file}` : format;
  // A file of which no rule can be read shows no language, and `verify` has to report it.
  const isBlank = ({ language, operators }: RuleFile) => !language && operators.length === 0;
  const groups = [
    ...Map.groupBy(all.every(isBlank) ? all : all.filter((file) => !isBlank(file)), keyOf).values(),
  ];
  const main = lowest(groups, (group) => -sum(group.map(({ rules }) => rules)));
  if (!main?.some(({ rules }) => rules > 0)) {
    throw project.faults[0]?.error ??
      new InputError(`${paths.join(", ")}: found no rule to draft names for`);
  }
  const parts = main.flatMap(({ language }) => isEgglog(language) ? language.files : []);
  const others = all.filter((file) =>
    !options.oneLanguage || isBlank(file) || parts.includes(file.source.name)
  );
  const files = [...new Set([...main, ...others])];

  const values = valuesIn(main);
  const domain = await domainFor(values);
  const lines = files.flatMap((file) => linesFor(file, domain, values, domain === options.domain));
  const { text, rules, read } = inEffect(lines, files, domain, project.builders);
  const leftOut = [
    ...all.filter((file) => !files.includes(file))
      .map(({ source, language }) => ({
        path: source.name,
        why: language
          ? `its language is ${language.name} in ${basename(language.file)}`
          : "its format or its operators are not those of the other files",
      })),
    ...project.faults.map(({ path, error }) => ({ path, why: error.reason })),
  ];
  return {
    domain,
    values,
    text,
    files: files.map(({ source }) => source.name),
    leftOut,
    rules,
    read,
  };
}

/** A file with no declaration nearby, as in `examples/`, has the language of another if just one has all its operators. */
function withLanguage(file: RuleFile, all: RuleFile[]): RuleFile {
  const calls = file.operators.filter(({ args }) => args.length > 0);
  if (file.language || file.format !== "egg" || calls.length === 0) return file;
  const [kin, ...others] = distinctBy(
    all.filter(({ format, language }) =>
      format === "egg" && calls.every(({ name }) => variantFor(language, name))
    ),
    ({ language }) => `${language!.name} in ${language!.file}`,
  );
  if (!kin || others.length > 0) return file;
  return { ...file, language: kin.language, rust: [...file.rust, ...kin.rust] };
}

function valuesIn(files: RuleFile[]): Values {
  const [{ language, format }] = files;
  if (format === "herbie") return { kind: "reals", why: "the rules are Herbie's" };
  const used = files.flatMap(({ operators }) => operators)
    .filter(({ name }) =>
      format !== "egglog" || variantFor(language, name) || (!language && /^\p{Lu}/u.test(name))
    );
  const declared = (language?.variants ?? []).filter(({ spelling }) => spelling)
    .map((variant) => ({ name: variant.spelling!, args: parametersFor(arityOf(variant)) }));
  const hinted = [...used, ...used.flatMap((call) => taggedCall(call) ?? []), ...declared].map((
    call,
  ) => ({
    ...call,
    concepts: gateOf(call.name, call.args.length) ? ["and"] : hintsOf(language, call).concepts,
  }));
  return valuesOf(language, hinted);
}

const isEgglog = (language?: Language): language is EgglogLanguage =>
  language !== undefined && "declared" in language;

function linesFor(file: RuleFile, domain: Domain, values: Values, isChosen: boolean): DraftLine[] {
  const { language, format } = file;
  const operators = new Operators(domain, values, language, isChosen || format === "herbie");
  const leaves = isEgglog(language) ? egglogLeafLines(language, domain) : [];
  const leafNames = leaves.flatMap(({ pattern }) => [pattern].flat(3));
  const isOperator = (name: string) =>
    format !== "egglog" ? !/^-?\d/.test(name) : !leafNames.includes(name) &&
      (language ? variantFor(language, name) : /^\p{Lu}/u.test(name));
  const byName = Map.groupBy(
    file.operators.filter(({ name }) => isOperator(name)),
    ({ name, args }) => `${args.length} ${name}`,
  );
  const tables = isEgglog(language)
    ? language.declared.filter(({ name, isTable }) =>
      isTable && file.operators.some((call) => call.name === name)
    )
      .map((table) => tableLine(table, language, operators))
    : [];
  const bodies = new GuardBodies(file.rust);
  return [
    ...leaves,
    ...truthLines(language, domain),
    ...[...byName.values()].flatMap((calls) => {
      const literal = format === "egg" &&
        calls.map((call) => wrappedLiteralLine(language, call)).find(Boolean);
      return literal || operators.linesFor(calls);
    }),
    ...tables,
    ...file.guards.filter(({ name }) => name !== "is_const").map((guard) =>
      guardLine(guard, bodies, operators)
    ),
  ];
}

/** The text of the lines that the readers accept and use, with the suggestions last. */
function inEffect(
  given: DraftLine[],
  files: RuleFile[],
  domain: Domain,
  builders: ReadonlySet<string>,
): Pick<NamesDraft, "text" | "rules" | "read"> {
  // If the files give several lines for one pattern, a line that says `unknown` wins.
  const lines = [...Map.groupBy(given, ({ pattern }) => showTerm(pattern)).values()]
    .map((same) => same.find(({ meaning }) => meaning === "unknown") ?? same[0]);
  const nameOf = ({ pattern }: DraftLine) => typeof pattern === "string" ? pattern : pattern[0];
  const byName = Map.groupBy(lines, nameOf);
  const names = new Names(domain);
  const texts = lines.map((line) => showLine(line, byName.get(nameOf(line))!.length === 1));
  // Each line is a source of its own, named by its index, so that a line with no effect can be told.
  const refused = texts.map(([text = ""], i) =>
    attempt(() => names.read(new Source(text, `${i}`))) instanceof InputError
  );
  const rules = files.flatMap(({ source }) => readFile(source, names, builders).rules);
  const idle = new Set(names.idle.map(({ place }) => Number(place!.file)));
  const shown = texts.map((text, i) => {
    if (!refused[i] && !idle.has(i)) return text;
    return lines[i].isOptional ? [] : [`# ${text[0]}`];
  }).filter((text) => text.length > 0);
  const { meant = [], suggested = [] } = Object.groupBy(
    shown,
    ([first]) => first.startsWith("#") ? "suggested" : "meant",
  );
  const heading = ["", "# These lines are not in effect. A rule that needs one is not judged."];
  return {
    text: [...meant, suggested.length > 0 ? heading : [], ...suggested, ""].flat().join("\n"),
    rules: rules.length,
    read: rules.filter(({ entries }) => entries.length > 0).length,
  };
}
