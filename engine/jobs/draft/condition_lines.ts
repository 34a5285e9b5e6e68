/** The lines for guards, and for egglog's tables. A meaning comes from a body, or without one from a name that leaves no doubt. */

import { isPrimitiveSort } from "../../formats/readers/egglog_scope.ts";
import { CONST, mapAtoms, type Term, variablesOf } from "../../language/terms/term.ts";
import { parametersFor, partsOf } from "./concepts.ts";
import type { Declared, EgglogLanguage } from "./egglog_language.ts";
import type { GuardBodies } from "./guard_bodies.ts";
import { type DraftLine, suggestion } from "./lines.ts";
import type { Operators } from "./operator_lines.ts";
import type { Call } from "./uses.ts";
import { conditionNamed } from "./words.ts";

export function guardLine(
  { name, args }: Call,
  bodies: GuardBodies,
  operators: Operators,
): DraftLine {
  const arity = bodies.takesList(name) ? 1 : args.length;
  const body = bodies.conditionOf(name, arity);
  const pattern = [name, ...parametersFor(arity)];
  // `is_pos` may well test `n >= 0`, so a name counts only where the project has no body for it.
  if (!body && bodies.has(name)) return suggestion(pattern, "its body is not understood");
  const meaning = meaningOf(body ?? conditionNamed(name, arity), arity, operators);
  return meaning
    ? { pattern, meaning, why: body ? "its body" : "its name", isCondition: true }
    : suggestion(pattern);
}

export function tableLine(
  table: Declared,
  language: EgglogLanguage,
  operators: Operators,
): DraftLine {
  const { name, fields, gives } = table;
  const columns = gives === "Unit" ? fields : [...fields, gives];
  const pattern = [name, ...parametersFor(columns.length)];
  if (language.universes.has(name)) {
    return { pattern: name, meaning: "true", why: "a rule puts terms of every value into it" };
  }
  if (
    [name, gives].some((word) => /(^|[-_])ty(pe)?($|[-_])|Type/.test(word)) &&
    !isPrimitiveSort(gives)
  ) {
    return {
      pattern: name,
      meaning: "true",
      why: "it is about types; choice: all values have one type",
    };
  }
  // A function to `bool` says that its condition holds only where its value is true.
  const named = conditionNamed(name, gives === "bool" ? fields.length : columns.length);
  const condition = named && gives === "bool" ? ["implies", pattern.at(-1)!, named] : named;
  const isOfValues = fields[0] === language.name &&
    columns.every((sort) => sort === language.name || isPrimitiveSort(sort));
  const meaning = isOfValues && meaningOf(condition, columns.length, operators);
  return meaning ? { pattern, meaning, why: "its name", isCondition: true } : suggestion(pattern);
}

/** A names line says `(const ?a)` by marking the variable: `(> ?a:const 0)`. */
function meaningOf(
  condition: Term | undefined,
  arity: number,
  operators: Operators,
): Term | undefined {
  if (condition === undefined) return undefined;
  const { consts, tests } = partsOf(condition);
  if (tests.length + consts.size === 0) return "true";
  if (tests.length === 0 && consts.size === arity) return "const";
  const untested = [...consts].filter((variable) => !variablesOf(tests).includes(variable));
  const whole = [...tests, ...untested.map((variable) => ["eq", variable, variable])]
    .reduce((a, b) => ["and", a, b]);
  const meaning = operators.inDomain(whole);
  return meaning && mapAtoms(meaning, (atom) => consts.has(atom) ? atom + CONST : atom);
}
