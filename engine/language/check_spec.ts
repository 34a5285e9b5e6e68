/** Catches mistakes in a domain's description, since users' files are run without type checks. */

import { InputError, messageOf, plural } from "../support/errors.ts";
import { MAX_ARITY, sortLists, wordsOf } from "./signature.ts";
import { parametersOf, sortsFrom } from "./sort.ts";
import { AGREEMENTS, type DomainSpec, type Operator, type SortSpec, type Trait } from "./spec.ts";

const SORT_FIELDS: Record<keyof SortSpec<unknown>, string> = {
  literal: "function",
  range: "string",
  show: "function",
  values: "array",
  corners: "array",
  random: "function",
  draw: "function",
  differ: "function",
  fingerprint: "function",
  truth: "function",
  smt: "object",
};

const DOMAIN_FIELDS: Record<keyof DomainSpec<unknown>, string> = {
  name: "string",
  description: "string",
  sorts: "object",
  operators: "object",
  aliases: "array",
  inputOnly: "array",
  leftOut: "object",
  constants: "array",
  ...SORT_FIELDS,
  agreement: "string",
  conjunction: "string",
  predicates: "array",
  fold: "array",
  common: "array",
  spell: "function",
  rust: "string",
  solver: "object",
  prove: "function",
  caseOf: "function",
  obligations: "function",
  hazards: "function",
  facts: "array",
  leastSize: "function",
  bound: "function",
  demonstrate: "function",
  programs: "object",
  traits: "object",
  isEquality: "function",
  fastForwarding: "object",
  finer: "object",
};

const OPERATOR_FIELDS: Record<keyof Operator<unknown>, string> = {
  arity: "number",
  signature: "string or array",
  evaluate: "function",
  smt: "function",
  smtDefined: "function",
  partial: "boolean",
  lazy: "boolean",
  variadic: "boolean",
  picks: "function",
  meaning: "string",
};

const SOLVER_FIELDS = {
  tactic: "string",
  fallbacks: "array",
  rlimit: "number",
  prelude: "string",
  lastResort: "boolean",
  proveFirst: "boolean",
};
const SMT_FIELDS = { sort: "string", literal: "function", read: "function", truth: "function" };

const TRAIT_FIELDS: Record<keyof Trait<unknown>, string> = {
  sort: "string",
  lostBy: "array",
  givenBy: "array",
  neededIn: "function",
  openIn: "function",
  has: "function",
};

const PROGRAMS_FIELDS = {
  sort: "string",
  literals: "array",
  dialects: "array",
  runsPerTerm: "number",
  of: "function",
};

const FORWARDING_FIELDS = {
  rules: "array",
  exploratory: "array",
  forbidden: "array",
  limits: "object",
  conditional: "boolean",
};

function typeOf(value: unknown): string {
  return Array.isArray(value) ? "array" : value === null ? "null" : typeof value;
}

function checkFields(
  what: string,
  value: unknown,
  types: Record<string, string>,
  required: string[],
): void {
  if (typeOf(value) !== "object") throw new InputError(`${what} must be an object`);
  const fields = value as Record<string, unknown>;
  for (const [field, given] of Object.entries(fields)) {
    if (!Object.hasOwn(types, field)) {
      const known = Object.keys(types).join(", ");
      throw new InputError(`${what} has an unknown field "${field}"; the fields are ${known}`);
    }
    if (given !== undefined && !types[field].split(" or ").includes(typeOf(given))) {
      throw new InputError(
        `${what}: "${field}" must be of type ${types[field]}, not ${typeOf(given)}`,
      );
    }
  }
  const missing = required.find((field) => fields[field] === undefined);
  if (missing) throw new InputError(`${what} lacks "${missing}"`);
}

type Fail = (reason: string) => never;

/** Returns the description, with an `arity` on each operator that has only a signature. */
export function checkSpec(spec: DomainSpec<unknown>): DomainSpec<unknown> {
  checkFields("the domain", spec, DOMAIN_FIELDS, ["name", "operators"]);
  const domain = `domain ${spec.name}`;
  const fail: Fail = (reason) => {
    throw new InputError(`${domain}: ${reason}`);
  };
  const { solver, fastForwarding, fold = [] } = spec;
  if (solver) checkFields(`${domain}: solver`, solver, SOLVER_FIELDS, []);
  if (fastForwarding) {
    const required = ["rules", "exploratory", "forbidden"];
    checkFields(`${domain}: fastForwarding`, fastForwarding, FORWARDING_FIELDS, required);
  }
  if (spec.programs) {
    const required = Object.keys(PROGRAMS_FIELDS);
    checkFields(`${domain}: programs`, spec.programs, PROGRAMS_FIELDS, required);
  }
  const sorts = checkSorts(spec, fail);
  if (spec.agreement !== undefined && !AGREEMENTS.includes(spec.agreement)) {
    fail(`"agreement" is one of ${AGREEMENTS.join(", ")}`);
  }
  for (const text of spec.constants ?? []) {
    const name = spec.sorts ? text.replace(/:\w+$/, "") : text;
    if (
      !Object.hasOwn(spec.operators, name) &&
      sorts.every((sort) => sort.literal?.(name) === undefined)
    ) {
      fail(`"literal" does not know the constant ${text}`);
    }
  }
  const listed = [...fold, ...spec.common ?? [], ...fastForwarding?.forbidden ?? []];
  for (const [name, trait] of Object.entries(spec.traits ?? {})) {
    checkFields(`${domain}: trait "${name}"`, trait, TRAIT_FIELDS, ["lostBy", "neededIn"]);
    if (!/^[a-z]+$/.test(name)) fail(`the name of the trait "${name}" must be in small letters`);
    if (trait.sort !== undefined && !Object.hasOwn(spec.sorts ?? {}, trait.sort)) {
      fail(`the trait "${name}" is about ${trait.sort}, which is not among its sorts`);
    }
    listed.push(...trait.lostBy, ...trait.givenBy ?? []);
  }
  for (const name of listed) {
    if (!Object.hasOwn(spec.operators, name)) {
      fail(`"${name}" is not among its operators`);
    }
  }

  const evaluates = (sorts[0].corners ?? sorts[0].values ?? []).length > 0 ||
    sorts[0].draw !== undefined;
  const named = sortsFrom(spec.sorts ?? { "": spec });
  const operators = Object.entries(spec.operators).map(([name, forms]) => {
    if (name === "") fail("an operator needs a name");
    if (name[0] === "?") {
      fail(
        `"${name}" cannot name an operator, since a word that starts with ? is a variable; give it a name in letters, and keep your rules as they are with a line "${name} = NAME" in a --names file`,
      );
    }
    const required = [
      spec.sorts ? "signature" : "arity",
      ...evaluates && !fastForwarding?.forbidden.includes(name) ? ["evaluate"] : [],
      ...sorts[0].smt ? ["smt"] : [],
    ];
    const seen = new Set<string>();
    const checked = [forms].flat().map((form) => {
      checkFields(`${domain}: operator "${name}"`, form, OPERATOR_FIELDS, required);
      const arity = arityOf(name, form, Object.keys(spec.sorts ?? {}), fail);
      const operator = { ...form, arity };

      for (const list of sortLists(operator, named)) {
        const key = (arity > 0 ? list.slice(0, -1) : list).map((sort) => sort.name).join(" ");
        if (seen.has(`${list.length} ${key}`)) {
          fail(`"${name}" is given twice with ${spec.sorts ? key : `arity ${arity}`}`);
        }
        seen.add(`${list.length} ${key}`);
      }
      if (form.smt && !sorts[0].smt) {
        fail(`"${name}" has "smt", so the domain needs "smt" with a sort`);
      }
      checkEncoders(name, operator, fail);
      return operator;
    });
    return [name, checked.length === 1 ? checked[0] : checked];
  });
  return spec.sorts ? { ...spec, operators: Object.fromEntries(operators) } : spec;
}

function checkSorts(spec: DomainSpec<unknown>, fail: Fail): SortSpec<unknown>[] {
  const entries = Object.entries(spec.sorts ?? { "": spec });
  if (entries.length === 0) fail("it needs a sort");
  const stray = spec.sorts && Object.keys(SORT_FIELDS).find((field) => Reflect.get(spec, field));
  if (stray) fail(`it has "sorts", so "${stray}" belongs in each of them`);
  for (const [i, [name, sort]] of entries.entries()) {
    const what = `domain ${spec.name}${name && `: sort ${name}`}`;
    if (spec.sorts) {
      if (!/^\p{L}[\p{L}\p{N}_]*(<.+>)?$/u.test(name)) {
        fail(`"${name}" cannot name a sort: use letters and digits, or a form such as Vec<Int>`);
      }
      const earlier = Object.keys(spec.sorts).slice(0, i);
      const missing = parametersOf(name).find((parameter) => !earlier.includes(parameter));
      if (missing !== undefined) fail(`the sort ${name} needs the sort "${missing}" before it`);
      checkFields(what, sort, SORT_FIELDS, entries.some(([, other]) => other?.smt) ? ["smt"] : []);
    }
    const { smt, truth, values, corners = values ?? [] } = sort;
    if (smt) {
      checkFields(`${what}: smt`, smt, { ...SMT_FIELDS, ...!spec.sorts && SOLVER_FIELDS }, [
        "sort",
        "literal",
      ]);
    }
    if (smt && truth && !values && !smt.truth) {
      throw new InputError(`${what}: it has "truth", so "smt" needs "truth" too`);
    }
    if (corners.length === 0 && !sort.draw && (!spec.fastForwarding || sort.random)) {
      throw new InputError(
        `${what}: give "values" or "corners" to evaluate terms at, or else "fastForwarding"`,
      );
    }
    if ([...corners, ...values ?? []].includes(undefined)) {
      throw new InputError(`${what}: undefined means "no value", and cannot be one; use null`);
    }
  }
  return entries.map(([, sort]) => sort);
}

function arityOf(
  name: string,
  { arity, signature }: Operator<unknown>,
  sorts: string[],
  fail: Fail,
): number {
  for (const text of [signature ?? []].flat()) {
    const fault = `the signature of "${name}", ${JSON.stringify(text)},`;
    if (typeof text !== "string" || !/^(?:(?!->).)*->\s*\S+\s*$|^\s*[\w<>,]+\s*$/.test(text)) {
      fail(`${fault} is not of the form "Int Int -> Bool"`);
    }
    const words = wordsOf(text);
    const unknown = words.find((word) => !sorts.includes(word) && !word.includes("?"));
    if (unknown !== undefined) {
      fail(`${fault} names ${unknown}, which is not among "sorts"; ?s would be any sort`);
    }
    arity ??= words.length - 1;
    if (arity !== words.length - 1) {
      fail(`${fault} does not have ${plural(arity, "argument")}`);
    }
  }
  if (Number.isInteger(arity) && arity >= 0 && arity <= MAX_ARITY) return arity;
  fail(`the arity of "${name}" must be a whole number from 0 to ${MAX_ARITY}`);
}

/** `smt` and `smtDefined` take their arguments differently, and are easily written alike. */
function checkEncoders(
  name: string,
  { arity, smt, smtDefined }: Operator<unknown>,
  fail: Fail,
): void {
  const marked = (mark: string) => Array.from({ length: arity }, (_, i) => `${mark}${i}@`);
  const check = (usage: string, write: () => unknown, wrong: RegExp) => {
    let text: unknown;
    try {
      text = write();
    } catch (error) {
      fail(`"${name}" needs ${usage}, but that failed: ${messageOf(error)}`);
    }
    if (typeof text !== "string" || wrong.test(text)) fail(`"${name}" needs ${usage}`);
  };
  if (smt) check("smt: (a, b, …) => string", () => smt(...marked("x")), /\bundefined\b/);
  if (smtDefined) {
    const usage = "smtDefined: ([a, b, …], [hasA, hasB, …]) => string, which takes two lists";
    check(usage, () => smtDefined(marked("x"), marked("d")), /@,|\bundefined\b/);
  }
}
