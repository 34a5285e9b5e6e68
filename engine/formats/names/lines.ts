/** Reads one line of a names file, such as `Add = +`, `Twice(?x) = (+ ?x ?x)` or `load = aside`. */

import type { Domain } from "../../language/domain.ts";
import { Reader, type Syntax, termOf } from "../../language/terms/syntax.ts";
import { type Term, variablesOf } from "../../language/terms/term.ts";
import { attempt, InputError } from "../../support/errors.ts";
import { Source } from "../../support/source.ts";

/** What a line says. `Yes = true` is both a rename and a definition, since `Yes` may be a constant or a guard. */
export interface Line {
  rename?: [theirs: string, ours: string];
  /** How literals are spelled, with `{}` for their digits. */
  spelling?: [theirs: string, ours: string];
  definition?: Definition;
  /** The operators whose rules are set aside. */
  aside?: string[];
  /** Whether it says that 0 and 1 are also false and true. */
  isTruth?: boolean;
  /** Whether a rule has needed the line so far. */
  isUsed?: boolean;
  file: string;
  error(reason: string): InputError;
}

export interface Definition {
  name: string;
  /** A variable matches anything, as does `_`. Absent if any arguments will do. */
  parameters?: Term[];
  meaning: Meaning;
}

/** What a pattern of the user's stands for. */
export type Meaning =
  | { term: Term }
  /** A condition that says nothing of values, or that its arguments are literals, or are none. */
  | { word: "true" | "const" | "nonconst" }
  /** An operator that the domain has too, but that means something else here. */
  | { isUnknown: true }
  /** A constructor of one number or string, in egglog. */
  | { leaf: LeafKind }
  /** A Rust function or macro that builds a rule. Without `parts`, it is written as egg's `rewrite!` is. */
  | { builder: { parts?: Term[]; bidirectional?: boolean } };

export type LeafKind = "literal" | "variable";

/** In a definition, the index of any one lane of a vector. It is the same lane throughout a rule. */
export const LANE = "?lane";

const COMMENT = /\s+(#|;|\/\/)\s.*/s;
const WORD = /(true|const|nonconst|literal|variable|unknown|rewrite!)\s*(?:#|;|\/\/|$)/.source;
const SPELLING = /^(\S*\{\}\S*)\s+=\s+\(?([^()]*\{\}[^()#;]*?)\)?\s*(?:[#;].*)?$/s;
const ASIDE = /^([^()]+?)\s*=\s*aside\s*(?:#|;|\/\/|$)/;

/** `text` stands at `offset`. `check` gives the domain's term for some syntax. */
export function readLine(
  source: Source,
  offset: number,
  text: string,
  domain: Domain,
  check: (syntax: Syntax) => Term,
): Line {
  const line = { file: source.name, error: (reason: string) => source.error(offset, reason) };

  if (/^0\s+1\s*=\s*truth$/.test(text.replace(COMMENT, ""))) return { ...line, isTruth: true };

  const [, theirs, ours] = SPELLING.exec(text) ?? [];
  if (theirs && theirs.split("{}").length === ours.split("{}").length) {
    return { ...line, spelling: [theirs, ours] };
  }
  const rename = /^[^=]*\(/.test(text) ? undefined : splitRename(domain, text.replace(COMMENT, ""));
  if (rename && rename[1] !== "true") return { ...line, rename };

  const [, aside] = ASIDE.exec(text.replace(COMMENT, "")) ?? [];
  if (aside) return { ...line, aside: aside.split(/,?\s+/).map(unquoted) };

  const isDefinition = new RegExp(String.raw`[()]|=\s*${WORD}`).test(text);
  const definition = isDefinition && readDefinition(source, offset, text, domain, check);
  if (definition) return { ...line, rename, definition };
  throw line.error(
    `expected "NAME = OPERATOR" with an operator or constant of ${domain.name}, "NAME(?x) = TERM", "NAME = true", or "NAME = aside"`,
  );
}

export function unquoted(name: string): string {
  return name.replace(/^"(.+)"$/, "$1");
}

/** Splits `OLD=NEW` or `OLD = NEW`. Names may have `=` in them, so the split is where NEW is known. */
export function splitRename(domain: Domain, text: string): [string, string] | undefined {
  for (const { index, 0: mark } of text.matchAll(/\s+=\s+|(?<=.)=(?=.)/g)) {
    const theirs = unquoted(text.slice(0, index).trim());
    const ours = unquoted(text.slice(index + mark.length).trim());
    const isAlias = domain.spec.aliases?.some(({ from }) => from === ours);
    if (isAlias || !domain.isFree(ours)) return [theirs, ours];
  }
}

/** Undefined if the line has no right side. */
function readDefinition(
  source: Source,
  offset: number,
  line: string,
  domain: Domain,
  check: (syntax: Syntax) => Term,
): Definition | undefined {
  const [left] = splitOutside(line, /\s+=\s+|(?<=[\w)!])=/g);
  const right = line.slice(left.length).replace(/^\s*=\s*/, "");
  if (right === "") return undefined;
  const read = (text: string) => Reader.embedded(source, offset + line.lastIndexOf(text), text);

  const pattern = patternOf(left, (text) => termOf(read(text)));
  const name = typeof pattern === "string" ? pattern : pattern[0];
  const parameters = typeof pattern === "string" ? undefined : pattern.slice(1);
  if (typeof name !== "string") throw source.error(offset, "a pattern starts with a name");

  const [, word] = new RegExp(`^${WORD}`).exec(right) ?? [];
  if (word === "rewrite!") return { name, meaning: { builder: {} } };
  if (word === "unknown" && domain.isFree(word)) {
    return { name, parameters, meaning: { isUnknown: true } };
  }
  if (word === "true" || (word && domain.isFree(word))) {
    const isLeaf = word === "literal" || word === "variable";
    return { name, parameters, meaning: isLeaf ? { leaf: word } : { word: word as "true" } };
  }

  const isRule = startsWithLeftSide(right);
  const parts = isRule
    ? splitOutside(right.replace(COMMENT, ""), /\s*(?:==>|<=>|=>)\s*|\s+if\s+/g)
      .map((text) => termOf(read(text)))
    : [check(read(right))];
  const unbound = variablesOf(parts).map((atom) => atom.split(":")[0])
    .find((variable) => ![...variablesOf(parameters ?? []), !isRule && LANE].includes(variable));
  if (unbound) {
    const start = offset + line.length - right.length;
    throw source.error(start, `${unbound} is not among the parameters of ${name}`);
  }
  const bidirectional = right.replace(COMMENT, "").includes("<=>");
  const meaning = isRule ? { builder: { parts, bidirectional } } : { term: parts[0] };
  return { name, parameters, meaning };
}

/** `f(?a, 0)` and `(f ?a 0)` are the same pattern. */
function patternOf(text: string, read: (text: string) => Term): Term {
  const [, name, list] = /^([^\s()]+)\((.*)\)$/.exec(text) ?? [];
  if (name === undefined) return read(text);
  const parameters = splitOutside(list, /,/g).map((one) => unquoted(one.trim())).filter(Boolean);
  return [name, ...parameters.map(read)];
}

function startsWithLeftSide(text: string): boolean {
  const reader = new Reader(new Source(text));
  return !(attempt(() => reader.read()) instanceof InputError) && reader.token.kind === "arrow";
}

/** Splits at the separators that are in no brackets. */
function splitOutside(text: string, separator: RegExp): string[] {
  const depths = [0];
  for (const char of text.split("")) {
    depths.push(depths.at(-1)! + Number(char === "(") - Number(char === ")"));
  }
  const cuts = [...text.matchAll(separator)].filter(({ index }) => depths[index] === 0);
  const starts = [0, ...cuts.map(({ index, 0: mark }) => index + mark.length)];
  return starts.map((start, i) => text.slice(start, cuts[i]?.index));
}
