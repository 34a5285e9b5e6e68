/** Says what a language's values are, from the type of its literals, and else from the names of its operators. */

import type { Language } from "./language.ts";
import type { Call } from "./uses.ts";
import { REAL_FUNCTIONS } from "./words.ts";

export interface Values {
  /** `words` wrap around. `instructions` name their types, as `i32.add` does. */
  kind: "truth" | "integers" | "words" | "reals" | "instructions" | "relations";
  /** For words. */
  width?: number;
  isUnsigned?: boolean;
  /** The evidence, and any choice that it leaves. */
  why: string;
}

/** An operator or constant, with the concepts that it may stand for. */
export interface Hinted extends Call {
  concepts: string[];
}

const LOGIC =
  /^(and|or|not|xor|nand|nor|xnor|andnot|implies|majority|if|eq|id|true|false|0|1|other)$/;
const ON_BITS = /^(shl|shr|[la]shr|rot[lr]|bv.*|u(div|rem|[lg][te]|min|max)|popcnt|clz|ctz)$/;
const ON_INTEGERS = /^(rem|(floor|trunc|euclid)-.*)$/;
const ORDER = /^(less|at-most|greater|at-least|[lg][te])$/;

/** `given` are the operators that the rules use, and those that the language declares. */
export function valuesOf(language: Language | undefined, given: Hinted[]): Values {
  const operators = given.filter(({ concepts }) => concepts.length > 0);
  const having = (pattern: RegExp) => operators.find(({ concepts }) => pattern.test(concepts[0]));
  const type = language?.literals.find((type) => type !== "bool");
  const literals = `${language?.name} has literals of type ${type ?? "bool"}`;

  const typed = given.find(({ name }) => /^[if](32|64)\.\w/.test(name));
  if (typed) return { kind: "instructions", why: `${typed.name} is WebAssembly's` };
  const relational = given.find(({ name }) => /^(is_?null|null|(hash|inner_?)?join)$/i.test(name));
  if (relational && given.some(({ name }) => /^(filter|proj(ect)?|null)$/i.test(name))) {
    return { kind: "relations", why: `the language has ${relational.name}` };
  }

  const hasOnlyTruth = !type && language?.literals.length && !having(ORDER) &&
    !having(/^(sub|div)$/);
  if (hasOnlyTruth || isLogic(given)) {
    const why = language?.literals.includes("bool")
      ? literals
      : "its operators are all connectives";
    return { kind: "truth", why };
  }
  if (type && !/^([iuIU]\d+|[iu]size|Big(Int|Uint)|Integer)$/.test(type)) {
    const choice = /^(f\d|NotNan|Ordered)/.test(type) ? "; choice: they are taken as exact" : "";
    return { kind: "reals", why: literals + choice };
  }

  const wrapping = [...language?.folder.values() ?? []].find(({ text }) =>
    text.includes("wrapping_")
  );
  const bitwise = having(ON_BITS) ??
    given.find(({ name }) => /^(bv|bit_?(and|x?or|not))/i.test(name)) ??
    (having(ORDER) || !having(/^(add|mul)$/) && !type ? undefined : operators.find(isBitwise));
  const analytic = operators.find(({ concepts }) => REAL_FUNCTIONS.includes(concepts[0]));
  const integral = having(ON_INTEGERS);
  if (analytic && !bitwise && !integral && !(type && language?.folder.size)) {
    const choice = type ? `; choice: that counts for more than its literals of type ${type}` : "";
    return { kind: "reals", why: `the language has ${analytic.name}${choice}` };
  }
  const isUnsigned = /^u/i.test(type ?? "");
  if (bitwise || wrapping || isUnsigned) {
    const bits = Number(/\d+/.exec(type ?? "32")?.[0] ?? 64);
    const width = [8, 16, 32].find((own) => own >= bits) ?? 64;
    const evidence = [
      type && literals,
      wrapping ? "its folder wraps" : bitwise && `it has ${bitwise.name}`,
    ];
    const choice = width === bits && type ? "" : `; choice: ${width} bits`;
    return {
      kind: "words",
      width,
      isUnsigned,
      why: evidence.filter(Boolean).join(", and ") + choice,
    };
  }
  if (type) return { kind: "integers", why: `${literals}; choice: nothing overflows` };
  if (integral) return { kind: "integers", why: `the language has ${integral.name}` };
  return { kind: "reals", why: "choice: nothing says what the values are" };
}

/** `&&` is a connective, but `&` and `xor` beside arithmetic work on bits. */
function isBitwise({ name, concepts }: Hinted): boolean {
  return /^(and|or|xor)$/.test(concepts[0]) && !concepts.includes("pow") &&
    (/^[&|^]$|^(.*::)?b(it)?/i.test(name) || concepts[0] === "xor");
}

/** `(* a (+ b (! c)))` is logic: each operator can be a connective, and one can be nothing else. */
function isLogic(given: Hinted[]): boolean {
  const operators = given.filter(({ concepts }) => concepts.length > 0);
  const sure = operators.filter(({ concepts }) => concepts.length === 1).map(({ concepts }) =>
    concepts[0]
  );
  // Beside `|`, a `+` is a sum.
  const isFree = (concept: string) =>
    LOGIC.test(concept) && !(/^(and|or)$/.test(concept) && sure.includes(concept));
  return sure.some((concept) => /^(n?and|x?n?or|not|implies|majority)$/.test(concept)) &&
    operators.every(({ concepts }) =>
      concepts.length === 1 ? LOGIC.test(concepts[0]) : concepts.some(isFree)
    ) &&
    !given.some(({ name }) => /^(-\d|[2-9]|1\d|bv)/.test(name));
}
