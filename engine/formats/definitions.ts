/** Reads one line of a names file, such as `Twice(?x) = (+ ?x ?x)` or `(Bop (Add) ?a _) = (neg ?a)`. */

import type { Domain } from "../language/domain.ts";
import { Reader, type Syntax, termOf } from "../language/terms/syntax.ts";
import { isVariable, sameTerm, type Term, variablesOf } from "../language/terms/term.ts";
import { attempt, InputError } from "../support/errors.ts";
import { Source } from "../support/source.ts";

/** What a pattern of the user's stands for. */
export type Meaning =
  | { term: Term }
  /** A condition that says nothing of values, or that its arguments are literals, or are none. */
  | { word: "true" | "const" | "nonconst" }
  /** A constructor of one number or string, in egglog. */
  | { leaf: LeafKind }
  /** A Rust function or macro that builds a rule. Without `parts`, it is written as egg's `rewrite!` is. */
  | { parts?: Term[]; bidirectional?: boolean };

export type LeafKind = "literal" | "variable";

export interface Definition {
  name: string;
  /** A variable matches anything, as does `_`. Absent if any arguments will do. */
  parameters?: Term[];
  meaning: Meaning;
}

/** Splits at the separators that are in no brackets. */
function splitOutside(text: string, separator: RegExp): string[] {
  const depths = [0];
  for (const char of text.split("")) {
    depths.push(depths.at(-1)! + Number(char === "(") - Number(char === ")"));
  }
  const cuts = [...text.matchAll(separator)].filter(({ index }) => depths[index] === 0);
  return [0, ...cuts.map(({ index, 0: mark }) => index + mark.length)].map((start, i) =>
    text.slice(start, cuts[i]?.index)
  );
}

/** `check` gives the domain's term for some syntax. Undefined if the line has no such form. */
export function readDefinition(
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
  const [, called, list] = /^([^\s()]+)\((.*)\)$/.exec(left) ?? [];
  const written = list?.trim() === "" ? [] : list &&
    splitOutside(list, /,/g).map((text) => text.trim().replace(/^"(.*)"$/, "$1")).filter(Boolean);
  const pattern = written
    ? [called, ...written.map((text) => termOf(read(text)))]
    : termOf(read(left));
  const [name, parameters] = typeof pattern === "string"
    ? [pattern]
    : [pattern[0], pattern.slice(1)];
  if (typeof name !== "string") throw source.error(offset, "a pattern starts with a name");

  const [, word] = /^(true|const|nonconst|literal|variable|rewrite!)\s*(#|;|\/\/|$)/.exec(right) ??
    [];
  if (word === "rewrite!") return { name, meaning: {} };
  if (word === "true" || (word && domain.isFree(word))) {
    return {
      name,
      parameters,
      meaning: word === "literal" || word === "variable"
        ? { leaf: word }
        : { word: word as "true" },
    };
  }
  const reader = new Reader(new Source(right));
  const first = attempt(() => reader.read());
  const isRule = !(first instanceof InputError) && reader.token.kind === "arrow";
  const parts = isRule
    ? splitOutside(right.replace(/\s+(#|;|\/\/)\s.*/, ""), /\s*(?:==>|<=>|=>)\s*|\s+if\s+/g).map((
      text,
    ) => termOf(read(text)))
    : [check(read(right))];
  const unbound = variablesOf(parts).find((atom) =>
    !variablesOf(parameters ?? []).includes(atom.split(":")[0])
  );
  if (unbound) {
    throw source.error(
      offset + line.length - right.length,
      `${unbound.split(":")[0]} is not among the parameters of ${name}`,
    );
  }
  return {
    name,
    parameters,
    meaning: isRule ? { parts, bidirectional: right.includes("<=>") } : { term: parts[0] },
  };
}

/** The parts of some syntax that a pattern's variables stand for; undefined if it does not match. */
export function bindingsOf(
  patterns: readonly Term[],
  given: readonly Syntax[],
  bound = new Map<string, Syntax>(),
): Map<string, Syntax> | undefined {
  const fits = (pattern: Term, syntax: Syntax): boolean => {
    if (pattern === "_") return true;
    if (isVariable(pattern)) {
      return sameTerm(termOf(bound.getOrInsert(pattern, syntax)), termOf(syntax));
    }
    if (typeof pattern !== "string") {
      return "items" in syntax && bindingsOf(pattern, syntax.items, bound) !== undefined;
    }
    // egglog may name an operator by a string, and Rust a constant by its path.
    return "atom" in syntax &&
      ([pattern, `"${pattern}"`].includes(syntax.atom) || syntax.atom.endsWith(`::${pattern}`));
  };
  return patterns.length === given.length && patterns.every((pattern, i) => fits(pattern, given[i]))
    ? bound
    : undefined;
}

/** How literals are spelled, as in `i32.const.{} = (i32.const {})`. Each `{}` is some digits, and may have a sign. */
export class Spelling {
  private constructor(private theirs: string, private ours: string) {}

  static of(line: string): Spelling | undefined {
    const [, theirs, ours] =
      /^(\S*\{\}\S*)\s+=\s+\(?([^()]*\{\}[^()#;]*?)\)?\s*(?:[#;].*)?$/.exec(line) ?? [];
    return theirs && theirs.split("{}").length === ours.split("{}").length
      ? new Spelling(theirs, ours)
      : undefined;
  }

  read(atom: string): string | undefined {
    return converted(atom, this.theirs, this.ours);
  }

  /** `1` is written as `1.0` would be, if the spelling has a point. */
  write(literal: string): string | undefined {
    return converted(literal, this.ours, this.theirs) ??
      (this.ours.includes("{}.{}") ? converted(`${literal}.0`, this.ours, this.theirs) : undefined);
  }
}

function converted(text: string, from: string, to: string): string | undefined {
  const parts = new RegExp(
    `^${from.split("{}").map((part) => RegExp.escape(part)).join(String.raw`(-?\d\w*)`)}$`,
  ).exec(text)?.slice(1);
  return parts && to.replaceAll("{}", () => parts.shift()!);
}
