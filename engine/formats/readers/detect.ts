/** Tells a rule file's format by its content. */

import { Reader } from "../../language/terms/syntax.ts";
import { attempt } from "../../support/errors.ts";
import { Source } from "../../support/source.ts";
import { type Found, notJudged } from "./draft.ts";

export type InputFormat = "text" | "json" | "egg" | "egglog" | "herbie";

/** Whether a format is another tool's. */
export const isForeign = (format: InputFormat): boolean => format !== "text" && format !== "json";

/**
 * A source with its lines as its format has them. In Rust, egglog and Racket a CR alone ends no line,
 * unless the file has no other line ends: it would then be all one comment.
 */
export function asCode(source: Source, format: InputFormat): Source {
  const code = isForeign(format) ? source.withLineFeedsOnly() : source;
  return code.text.trimEnd().includes("\n") ? code : source;
}

/** Formats that hold rules, and that we do not read. */
const FOREIGN: [name: string, sign: RegExp][] = [
  [
    "cvc5's RARE",
    /^\s*\(define-(?:cond-rule\s|rule\*?\s+\S+\s+\(\s*(?:\(\S+\s[^()]*(?:\([^()]*\)[^()]*)?\)|\)))/m,
  ],
  [
    "Cranelift's ISLE",
    /^\s*\((?:decl\s|extern\s+(?:con|ex)\w+|rule\s+(?:[\w-]+\s+){0,2}\((?:simplify\w*|lower)\s)/m,
  ],
  [
    "C++, such as Halide's simplifier",
    /^[ \t]*(?:#include\s*["<]|(?:if\s*\(|\|\||[( ])*rewrite\([^\n]*,)/m,
  ],
];

const RUST =
  /^[ \t]*(?:#!?\[|(?:pub(?:\(\w+\))? )?(?:use [\w:{]+.*[;{]|fn \w+|mod \w+\s*[;{]|(?:struct|enum|impl|type|const|static)[ <].*[;{[])|macro_rules!)|^(?![ \t]*(?:#|;|\/\/)).{0,400}?\b\w+!\s*[([{]\s*(?:\w+[,;]\s*)?r?#*"/m;
const HERBIE = /^[^\n;#"]{0,200}?\(define-rule(s|set)?\*?\s|^#lang racket/m;
const EGGLOG =
  /^\s*\(\s*(?:datatype\*?|(?:bi)?rewrite|constructor|(?:with-)?ruleset|rule|relation)\s/m;

/** A source that is a Markdown code block, or prose with some, has only their contents left. */
export function unfenced(source: Source): Source {
  const { text } = source;
  const fence = /(?:^|\n)[ \t]*(?:```|~~~)/;
  if (!fence.test(text) || startsWithRule(source) || source.name.endsWith(".rs")) return source;
  let inside = false;
  const lines = text.split("\n").map((line) => {
    if (!fence.test(line)) return inside ? line : "";
    inside = !inside;
    return "";
  });
  return new Source(lines.join("\n"), source.name);
}

function startsWithRule(source: Source): boolean {
  return attempt(() => {
    const reader = new Reader(source);
    reader.read();
    return reader.token.kind === "arrow";
  }) === true;
}

/** Throws for a format that we know of and do not read. */
export function formatOf(source: Source): InputFormat {
  const { text, name } = source;
  if (/^\s*(?:\/\/.*\n\s*)*(\{|\[\s*[{\]])/.test(text.slice(0, 10_000))) return "json";
  if (startsWithRule(source)) return "text";
  const python = text.search(/^(from egglog\b.* import|import egglog)\b/m);
  if (python >= 0) {
    throw source.error(
      python,
      "these are egglog's rules as Python code, which Enumo does not read; enumo audit checks an optimizer by running it",
    );
  }
  if (/\.egg$/i.test(name)) return "egglog";
  if (/\.rkt$/i.test(name)) return "herbie";
  // What a Lisp has in its comments and strings says nothing of its format.
  const isLisp = /^\s*(?:[(;]|#lang)/.test(text.slice(0, 10_000));
  if (
    /\.rs$/i.test(name) ||
    (!(isLisp && (HERBIE.test(text) || EGGLOG.test(text))) && RUST.test(text))
  ) return "egg";
  for (const [format, sign] of FOREIGN) {
    const at = text.search(sign);
    if (at < 0) continue;
    const offset = at + text.slice(at).search(/\S/);
    throw source.error(
      offset,
      `this looks like ${format}, which Enumo does not read; it reads rule text, JSON, egg, egglog and Herbie`,
    );
  }
  return HERBIE.test(text) ? "herbie" : EGGLOG.test(text) ? "egglog" : "text";
}

const RULE_IN_PROSE =
  /==>|<=>|[⇝↭]|\?\w.*=>|\((?:(?:bi)?rewrite|rule|define-rule\S*)(?:\s|$)|\b(?:rw|rewrite)!|"lhs"/;

/** The lines that `unfenced` has dropped as prose, though they look like rules. */
export function* rulesInProse(whole: Source, kept: Source): Generator<Found> {
  if (whole === kept) return;
  const lines = kept.text.split("\n");
  for (const { 0: line, index } of whole.text.matchAll(/[^\n]+/g)) {
    if (lines[whole.line(index) - 1] === "" && RULE_IN_PROSE.test(line)) {
      yield notJudged(whole, index, "it stands outside the file's code blocks");
    }
  }
}

const RULE_SIGNS = [
  /^[ \t]*[(?][^\n]{0,1000}?\s+(?:==>|<=>|[⇝↭])/,
  /\([^\s()]+ [^\n]{0,200}?\?\w+[^\n]{0,200}?\)["', \t]+(?:<?=+>|[⇝↭])/,
  /^[ \t-]*lhs[ \t]*[:=][ \t]*["']?\(/,
  /^[ \t]*\((?:(?:bi)?rewrite|rule|define-rule(?:s|set)?\*?)\s/,
  /\b(?:rw|rewrite)!\s*[([{]\s*"/,
  /"lhs"\s*:\s*"/,
  /^(?:from egglog\b.* import|import egglog)\b/,
];
const RULE_SIGN = new RegExp(RULE_SIGNS.map(({ source }) => source).join("|"), "m");

/** The offset of the first thing in a text of any kind that looks like a rule, such as `(rewrite …`. */
export function firstSignOfRule(text: string): number | undefined {
  return RULE_SIGN.exec(text)?.index;
}
