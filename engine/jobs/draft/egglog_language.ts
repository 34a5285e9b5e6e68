/** The evidence of an egglog program: its `datatype`, the rules that fold constants, and its tables. */

import { declarationsOf } from "../../formats/readers/egglog_declarations.ts";
import { argumentsOf, isPrimitiveSort, listsIn } from "../../formats/readers/egglog_scope.ts";
import { headOf, itemsOf, type Syntax, termOf } from "../../language/terms/syntax.ts";
import { operandsWithin, showTerm, type Term } from "../../language/terms/term.ts";
import { lowest } from "../../support/collections.ts";
import type { Source } from "../../support/source.ts";
import {
  commentAfter,
  folderOf,
  type Folding,
  type Language,
  LITERAL_NAME,
  VALUE_TYPE,
  type Variant,
} from "./language.ts";
import { conceptsOf } from "./words.ts";

export interface EgglogFile {
  source: Source;
  forms: Syntax[];
}

/** A constructor, a relation or a function. */
export interface Declared extends Variant {
  /** Its sort; `Unit` for a relation. */
  gives: string;
  isTable: boolean;
}

export interface EgglogLanguage extends Language {
  /** The files that declare its parts. */
  files: string[];
  declared: Declared[];
  /** Each way to write a literal, such as `(Const (Int ?n) _)`, with the type of `?n`. */
  literalForms: { pattern: Term; type: string }[];
  /** The relations that list terms of any value, such as one that has every sum. */
  universes: Set<string>;
}

const VARIABLE_NAME = /^(var|sym|id(ent\w*)?$|name|param|arg|input)/i;

export function isVariableLeaf({ name, fields }: Variant): boolean {
  return fields.length === 1 && isPrimitiveSort(fields[0]) && VARIABLE_NAME.test(name);
}

/** The language of some files that are run as one program. */
export function egglogLanguage(files: EgglogFile[]): EgglogLanguage | undefined {
  const declared = files.flatMap(declarationsIn);
  const variants = declared.filter(({ isTable }) => !isTable);
  // Other sorts are of types, contexts and the like. That of expressions has the most operators.
  const name = lowest(
    new Set(variants.map(({ gives }) => gives)),
    (sort) =>
      -variants.filter(({ gives, fields }) => gives === sort && fields.includes(sort)).length,
  );
  if (name === undefined) return undefined;
  const literalForms = variants.filter(({ fields }) => !fields.includes(name))
    .filter(({ gives }) =>
      gives === name || variants.some((one) => one.gives === gives && one.fields.includes(gives))
    )
    .flatMap((variant) => LITERAL_NAME.test(variant.name) ? literalFormsOf(variant, variants) : []);
  const lists = files.flatMap(({ forms }) => forms.flatMap(listsIn));
  return {
    name,
    file:
      lowest(files, (file) => -declarationsIn(file).filter(({ gives }) => gives === name).length)!
        .source.name,
    variants,
    files: files.map(({ source }) => source.name),
    declared,
    literalForms,
    literals: literalForms.map(({ type }) => type),
    folder: folderOf(lists.flatMap(foldingOf)),
    universes: new Set(lists.flatMap((rule) => universeOf(rule, variants))),
  };
}

export function declarationsIn({ source, forms }: EgglogFile): Declared[] {
  return forms.flatMap(listsIn).flatMap(declarationsOf).map((
    { name, offset, kind, takes, gives },
  ) => ({
    name,
    fields: takes,
    gives,
    isTable: kind !== "constructor",
    comment: commentAfter(source.text, offset, ";"),
  }));
}

/** A literal's value is in its first field that is a number, or a constructor of one. */
function literalFormsOf(
  { name, fields }: Variant,
  variants: Declared[],
  depth = 0,
): EgglogLanguage["literalForms"] {
  for (const [i, type] of fields.entries()) {
    const inner = VALUE_TYPE.test(type) ? [{ pattern: "?n", type }] : variants
      .filter((one) =>
        depth === 0 && one.gives === type && one.fields.length === 1 && LITERAL_NAME.test(one.name)
      )
      .flatMap((one) => literalFormsOf(one, variants, 1));
    if (inner.length === 0) continue;
    return inner.map(({ pattern, type }) => ({
      pattern: [name, ...fields.map((_, k) => k === i ? pattern : "_")],
      type,
    }));
  }
  return [];
}

/** `(rewrite (Shr (Num a) (Num b)) (Num (>> a b)))` says that `Shr` keeps the sign. */
function foldingOf(rule: Syntax): [string, Folding][] {
  const [lhs, rhs] = sidesOf(rule);
  if (!Array.isArray(lhs) || !Array.isArray(rhs)) return [];
  const [[name, ...operands], [literal, computed]] = [lhs, rhs];
  if (!Array.isArray(computed) || !LITERAL_NAME.test(String(literal))) return [];
  const given = operands.map((operand) =>
    Array.isArray(operand) && LITERAL_NAME.test(String(operand[0])) ? operand[1] : undefined
  );
  // A rule about particular literals, such as `(Mul (Num 0) (Num b))`, defines nothing.
  const isGeneral = given.every((one) => typeof one === "string" && /^[?\p{L}]/u.test(one));
  if (!isGeneral || given.length === 0 || new Set(given).size < given.length) return [];

  // Nor does one that gives a particular literal, such as `(Num (bigint 0))`.
  if (!operandsWithin(computed).some((term) => given.includes(term))) return [];

  const [primitive, ...args] = computed[0] === "-" && computed[1] === "0"
    ? ["neg", ...computed.slice(2)]
    : computed;
  const order = args.map((arg) => given.indexOf(arg));
  const isPlain = args.length === given.length && order.toSorted().every((index, i) => index === i);
  const [concept] = primitive === "not-i64"
    ? ["complement"]
    : conceptsOf(String(primitive).replace(/^bool-/, ""), args.length);
  const text = showTerm(computed);
  return [[String(name), { concept: isPlain ? concept : undefined, order, text, isRule: true }]];
}

/** The sides of `(rewrite LEFT RIGHT)`, or of `(rule ((= e LEFT)) ((union e RIGHT)))`. */
function sidesOf(rule: Syntax): Term[] {
  if (headOf(rule) === "rewrite") return argumentsOf(rule).map(termOf);
  if (headOf(rule) !== "rule") return [];
  return argumentsOf(rule).slice(0, 2).flatMap((part, i) =>
    itemsOf(part).filter((item) => headOf(item) === ["=", "union"][i]).slice(0, 1)
      .flatMap(argumentsOf).map(termOf).filter((term) => typeof term !== "string").slice(0, 1)
  );
}

/** `(rule ((= e (Add a b))) ((seen e)))` puts terms of every value into `seen`. */
function universeOf(rule: Syntax, variants: Declared[]): string[] {
  const [facts, actions] = argumentsOf(rule).map(itemsOf);
  if (headOf(rule) !== "rule" || facts?.length !== 1 || headOf(facts[0]) !== "=") return [];
  const [term, call] = argumentsOf(facts[0]).toSorted((a, b) =>
    itemsOf(a).length - itemsOf(b).length
  );
  const variant = variants.find(({ name }) => name === headOf(call));
  const args = argumentsOf(call).map(termOf);
  const isAnyValue = variant && args.every((arg) => typeof arg === "string") &&
    new Set(args).size === args.length &&
    (isVariableLeaf(variant) || conceptsOf(variant.name, args.length)[0] === "add");
  return (isAnyValue && actions || [])
    .filter((action) => argumentsOf(action).map(termOf).join() === headOf(term))
    .map((action) => headOf(action)!);
}
