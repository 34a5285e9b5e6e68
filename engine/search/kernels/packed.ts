/**
 * The tuned path for evaluation. In goes a domain, and out comes the same language with its
 * bit-vectors of up to 32 bits, and its truth values, packed into words. The `i32` value `5n` is then
 * the number `5`, a column is an `Int32Array`, and each operator has a kernel that is compiled from
 * its SMT term.
 *
 * Searches run in the packed domain, with the one evaluator. They only propose: a rule is `carried`
 * back, and gets its verdict in the domain as its author wrote it.
 */

import { hasValue } from "../../language/comparison.ts";
import { Domain } from "../../language/domain.ts";
import { applied, type Expr, isLeaf, type Variable } from "../../language/expr.ts";
import type { Instance } from "../../language/instances.ts";
import { apply, type NamedOperator } from "../../language/operator.ts";
import { sampleInputs } from "../../language/sampler.ts";
import { parseQuery, parseSmt, type SmtTerm } from "../../smt/smt_term.ts";
import type { PackedSortSpec, Sort } from "../../language/sort.ts";
import type { Operator, SortSpec } from "../../language/spec.ts";
import { widthOf } from "../../smt/vector_reader.ts";
import { WORD_BITS, wordOf } from "./javascript.ts";
import { compile } from "./kernel.ts";

interface Packing {
  width: number;
  pack(value: unknown): number;
  unpack(word: number): unknown;
}

/** The domain itself, if it has no bit-vectors to pack. */
export function packed(domain: Domain): Domain {
  return domain.once(pack);
}

/** A term of a packed domain in the plain one, or the other way round. */
export function carried(term: Expr, to: Domain): Expr {
  return isLeaf(term)
    ? to.leaf(term.label)
    : applied(to.operators[term.operator.index], term.args.map((arg) => carried(arg, to)));
}

/** The same for a rule. */
export function carriedRule(instance: Instance, to: Domain): Instance {
  return instance.map((part) => carried(part, to));
}

/** An input of the plain domain, such as a counterexample, in one that may be packed. */
export function packedInput(
  domain: Domain,
  input: ReadonlyMap<Variable, unknown>,
): Map<Variable, unknown> {
  return new Map(Array.from(input, ([{ label }, value]) => {
    const variable = domain.leaf(label) as Variable;
    return [variable, variable.sort.pack?.(value) ?? value];
  }));
}

function pack(domain: Domain): Domain {
  const { spec, sorts, operators } = domain;
  const isScalar = domain.evaluates && !spec.caseOf && sorts.every(({ spec }) => !spec.draw) &&
    operators.every(({ variadic, evaluate }) => evaluate && !variadic);
  const packings = domain.solver && isScalar ? sorts.map(packingOf) : [];
  if (!packings.some((packing) => packing && packing.width > 1)) return domain;

  const prelude = parseQuery(domain.solver!.prelude ?? "");
  const sortSpecs = sorts.map((sort) => packedSort(sort, packings[sort.index]));
  const forms = Array.from(
    Map.groupBy(operators, ({ name }) => name),
    ([name, some]) => [name, some.map((operator) => packedOperator(operator, packings, prelude))],
  );
  return new Domain({
    ...spec,
    ...spec.sorts
      ? { sorts: Object.fromEntries(sorts.map(({ name }, i) => [name, sortSpecs[i]])) }
      : sortSpecs[0],
    operators: Object.fromEntries(forms),
  });
}

function packingOf(sort: Sort): Packing | undefined {
  const { smt, differ, fingerprint } = sort.spec;
  if (differ || fingerprint || sort.pack) return undefined;
  const values = sampleInputs([sort], 16, 64).flat();
  const type = typeof values[0];
  if (smt!.sort === "Bool" && type === "boolean") {
    return { width: 1, pack: Number, unpack: Boolean };
  }
  const width = widthOf(parseSmt(smt!.sort));
  const isWhole = (value: unknown) =>
    typeof value === type && (type === "bigint" || Number.isInteger(value));
  if (!width || width > WORD_BITS || !values.every(isWhole)) return undefined;

  const spare = WORD_BITS - width;
  const isSigned = values.some((value) => value as bigint < 0);
  const make = type === "bigint" ? BigInt : Number;
  const pack = (value: unknown) => wordOf(BigInt(value as bigint), width);
  const unpack = (word: number) => make(isSigned ? word << spare >> spare : word >>> 0);
  const comesBack = (value: unknown) => unpack(pack(value)) === value;
  return values.every(comesBack) ? { width, pack, unpack } : undefined;
}

function packedSort(sort: Sort, packing?: Packing): SortSpec<unknown> {
  if (!packing) return sort.spec;
  const { pack, unpack } = packing;
  const { values, truth, smt, range } = sort.spec;
  const spec: PackedSortSpec = {
    range,
    pack,
    literal(text) {
      const value = sort.literal(text);
      return value === undefined ? undefined : pack(value);
    },
    show: (word) => sort.show(unpack(word)),
    values: values?.map(pack),
    corners: sort.corners.map(pack),
    random: (random) => pack(sort.random(random)),
    truth: truth && ((word) => truth(unpack(word))),
    isBoolean: !truth && sort.hasTruth,
    smt: { ...smt!, literal: (word) => smt!.literal(unpack(word)), read: undefined },
  };
  return spec as SortSpec<unknown>;
}

/** With a kernel, if one can be compiled and it agrees with the author's evaluator on samples. */
function packedOperator(
  operator: NamedOperator,
  packings: readonly (Packing | undefined)[],
  prelude: readonly SmtTerm[],
): Operator<unknown> {
  const takes = operator.takes.map(({ index }) => packings[index]);
  const gives = packings[operator.gives.index];
  const signature = [...operator.takes, { name: "->" }, operator.gives].map(({ name }) => name);
  const form = { ...operator, signature: signature.join(" ") };
  if (!gives && !takes.some(Boolean)) return form;

  const unpacked = (arg: unknown, i: number) =>
    takes[i] && hasValue(arg) ? takes[i].unpack(arg as number) : arg;
  const result = (value: unknown) => gives && hasValue(value) ? gives.pack(value) : value;
  // Most operators take two arguments, and making lists of those costs more than the operator.
  const evaluate = operator.arity === 2
    ? (a: unknown, b: unknown) => result(operator.evaluate!(unpacked(a, 0), unpacked(b, 1)))
    : (...args: unknown[]) => result(operator.evaluate!(...args.map(unpacked)));
  const picks = operator.picks && ((first: unknown) => operator.picks!(unpacked(first, 0)));
  const isOnWords = gives && takes.every(Boolean) && !operator.lazy;
  const compiled = isOnWords && compile(operator, takes.map((packing) => packing!.width), prelude);
  const agrees = compiled && sampleInputs(operator.takes, 64, 32).every((input) => {
    const value = apply(operator, input);
    const word = compiled.evaluate(...input.map((arg, i) => takes[i]!.pack(arg)));
    return value === undefined ? word === undefined : hasValue(value) && word === gives.pack(value);
  });
  return { ...form, evaluate, picks, ...agrees && compiled };
}
