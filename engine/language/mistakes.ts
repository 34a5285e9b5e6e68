/** Catches mistakes in a domain's description, since users' files are run without type checks. */

import { InputError } from "../support/errors.ts";
import type { DomainSpec } from "./spec.ts";

const DOMAIN_FIELDS: Record<keyof DomainSpec<unknown>, string> = {
  name: "string",
  description: "string",
  operators: "object",
  aliases: "array",
  literal: "function",
  show: "function",
  constants: "array",
  values: "array",
  corners: "array",
  random: "function",
  differ: "function",
  fingerprint: "function",
  agreement: "string",
  fold: "array",
  spell: "function",
  smt: "object",
  prove: "function",
  fastForwarding: "object",
};

const OPERATOR_FIELDS = {
  arity: "number",
  evaluate: "function",
  smt: "function",
  smtDefined: "function",
  lazy: "boolean",
  meaning: "string",
};

const SMT_FIELDS = { sort: "string", literal: "function", tactic: "string", rlimit: "number" };

const FORWARDING_FIELDS = {
  rules: "array",
  exploratory: "array",
  forbidden: "array",
  limits: "object",
  conditional: "boolean",
};

const MAX_ARITY = 16;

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
    if (given !== undefined && typeOf(given) !== types[field]) {
      throw new InputError(
        `${what}: "${field}" must be of type ${types[field]}, not ${typeOf(given)}`,
      );
    }
  }
  const missing = required.find((field) => fields[field] === undefined);
  if (missing) throw new InputError(`${what} lacks "${missing}"`);
}

export function checkSpec<V>(spec: DomainSpec<V>): void {
  checkFields("the domain", spec, DOMAIN_FIELDS, ["name", "operators"]);
  const domain = `domain ${spec.name}`;
  const fail = (reason: string) => {
    throw new InputError(`${domain}: ${reason}`);
  };
  const { smt, fastForwarding } = spec;
  if (smt) checkFields(`${domain}: smt`, smt, SMT_FIELDS, ["sort", "literal"]);
  if (fastForwarding) {
    const required = ["rules", "exploratory", "forbidden"];
    checkFields(`${domain}: fastForwarding`, fastForwarding, FORWARDING_FIELDS, required);
  }

  const sample = (spec.corners ?? spec.values ?? [])[0];
  if (sample === undefined && (!fastForwarding || spec.random)) {
    fail(`give "values" or "corners" to evaluate terms at, or else "fastForwarding"`);
  }
  if (typeof sample === "object" && !spec.show && String(sample) === "[object Object]") {
    fail(`its values are objects, so it needs "show" to tell them apart`);
  }
  if (![undefined, "everywhere", "where-defined"].includes(spec.agreement)) {
    fail(`"agreement" is "everywhere" or "where-defined"`);
  }
  for (const text of spec.constants ?? []) {
    if (!Object.hasOwn(spec.operators, text) && spec.literal?.(text) === undefined) {
      fail(`"literal" does not know the constant ${text}`);
    }
  }
  for (const name of [...spec.fold ?? [], ...fastForwarding?.forbidden ?? []]) {
    if (!Object.hasOwn(spec.operators, name)) fail(`"${name}" is not among its operators`);
  }

  for (const [name, arities] of Object.entries(spec.operators)) {
    if (name === "" || name[0] === "?") fail(`"${name}" cannot name an operator`);
    const evaluated = sample !== undefined && !fastForwarding?.forbidden.includes(name);
    const required = ["arity", ...evaluated ? ["evaluate"] : [], ...smt ? ["smt"] : []];
    const seen = new Set<number>();
    for (const operator of [arities].flat()) {
      checkFields(`${domain}: operator "${name}"`, operator, OPERATOR_FIELDS, required);
      const { arity } = operator;
      if (!Number.isInteger(arity) || arity < 0 || arity > MAX_ARITY) {
        fail(`the arity of "${name}" must be a whole number from 0 to ${MAX_ARITY}`);
      }
      if (seen.has(arity)) fail(`"${name}" is given twice with arity ${arity}`);
      if (operator.smt && !smt) fail(`"${name}" has "smt", so the domain needs "smt" with a sort`);
      seen.add(arity);
    }
  }
}
