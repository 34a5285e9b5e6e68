/** Rules as LaTeX, for `amsmath` and `amssymb`. */

import type { Domain } from "../../language/domain.ts";
import { pairUp } from "../../language/terms/equations.ts";
import { partsOf } from "../../language/terms/rule.ts";
import type { Term } from "../../language/terms/term.ts";
import { type Export, plainVariables } from "./exports.ts";

const INFIX = new Map(Object.entries({
  "+": "+",
  "-": "-",
  "--": "-",
  "*": "\\cdot",
  "&": "\\mathbin{\\&}",
  "|": "\\mathbin{|}",
  "&&": "\\land",
  "||": "\\lor",
  "^": "\\oplus",
  "->": "\\to",
  "<<": "\\ll",
  ">>": "\\gg",
  "<": "<",
  "<=": "\\le",
  "==": "=",
  "!=": "\\ne",
  ">": ">",
  ">=": "\\ge",
  "%": "\\bmod",
}));

/** Characters with a meaning in TeX are set by their code. */
function word(text: string): string {
  const escaped = text.replace(/[\\{}$&#^_%~]/g, (char) => `\\symbol{${char.charCodeAt(0)}}`);
  return /^[A-Za-z0-9]+$/.test(text)
    ? `\\mathrm{${text}}`
    : `\\texttt{${escaped.replace(/\s/g, " ")}}`;
}

function show(domain: Domain, term: Term, nested = false): string {
  const wrap = (text: string) => nested ? `(${text})` : text;
  if (typeof term === "string") {
    if (/^-[\d/.]+$/.test(term)) return wrap(term);
    return term === "PI" ? "\\pi" : /^([a-z]|[\d/.]+)$/.test(term) ? term : word(term);
  }
  const [op, args] = [term[0] as string, term.slice(1)];
  const [inner, outer] = [true, false].map((flag) => args.map((arg) => show(domain, arg, flag)));
  if (args.length === 2 && op === "/") return `\\frac{${outer[0]}}{${outer[1]}}`;
  if (args.length === 2 && INFIX.has(op)) return wrap(inner.join(` ${INFIX.get(op)} `));
  if (args.length === 1 && op === domain.unalias("-", 1)) return wrap(`-${inner[0]}`);
  if (args.length === 1 && (op === "~" || op === "!")) return wrap(`\\lnot ${inner[0]}`);
  return `${word(op)}(${outer.join(", ")})`;
}

export function toLatex({ rules, names }: Export): string {
  const { domain } = rules;
  const lines = pairUp(rules).map(({ rule, bidirectional }) => {
    const plain = plainVariables(domain, rule);
    const [lhs, rhs, condition] = partsOf(plain).map((part) => show(domain, names.spell(part)));
    const sorts = Object.entries(plain.sorts!).map(([name, sort]) => `${name} : ${word(sort)}`);
    const provisos = [...condition ? [condition] : [], ...sorts];
    return `  ${lhs} &${bidirectional ? "\\leftrightsquigarrow" : "\\rightsquigarrow"} ${rhs}` +
      (provisos.length > 0 ? ` && \\text{if } ${provisos.join(",\\ ")}` : "");
  });
  return `{\\allowdisplaybreaks\n\\begin{align*}\n${
    lines.map((l, i) => l + (i < lines.length - 1 ? " \\\\\n" : "\n")).join("")
  }\\end{align*}}\n`;
}
