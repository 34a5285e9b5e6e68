/**
 * Variables with ranges. A tensor compiler simplifies `(fmod x 8)` to `x` only if it knows that x is
 * from 0 to 7, so with `--ranges` an optimizer may get `(fmod x:0..7 8)`. An end may be open, as in `x:1..`.
 *
 * After a colon the engine expects a sort. So here the range is part of the variable's name, with
 * another mark: `x′0..7`.
 */

import { Domain } from "../../../language/domain.ts";
import type { Input } from "../../../language/evaluate.ts";
import {
  type Expr,
  type Leaf,
  literalsIn,
  substitute,
  substitutionOf,
  type Variable,
  variablesIn,
} from "../../../language/expr.ts";
import type { Instance } from "../../../language/instances.ts";
import { sampleInputs, Sampler } from "../../../language/sampler.ts";
import type { Sort } from "../../../language/sort.ts";
import { carried } from "../../../search/kernels/packed.ts";
import { InputError } from "../../../support/errors.ts";

interface Range {
  low?: bigint;
  high?: bigint;
}

const MARK = "′";
const AS_WRITTEN = /:(?=(?:-?\d+)?\.\.(?:-?\d+)?$)/;

/** The ranges that rules ask about: a sign, or an index into something small. */
const USUAL = "0.. 0.. 1.. 1.. ..-1 ..0 0..1 0..3 0..7 0..15 1..4 2..9 4..7 -3..3 -8..-1".split(
  " ",
);
/** The odds that a variable gets a range, and that this ends at or beside a literal of its term. */
const ODDS = { ranged: 0.7, atLiteral: 0.5 };

/** An atom such as `x:0..7` as the engine reads it. Other atoms stay as they are. */
export function withRangeInName(atom: string): string {
  const [variable, range] = atom.split(AS_WRITTEN);
  return range === undefined ? atom : variable.replace(/^[^:]+/, (name) => name + MARK + range);
}

export function withoutRange(atom: string): string {
  return atom.split(AS_WRITTEN)[0];
}

/** The name without its range, and the range as it is written, if there is one. */
export function splitName({ name }: { name: string }): [name: string, range?: string] {
  const [plain, range] = name.split(MARK);
  return range?.includes("..") ? [plain, range] : [name];
}

function rangeOf(variable: Variable): Range | undefined {
  const [low, high] = splitName(variable)[1]?.split("..") ?? [];
  const end = (text: string) => text === "" ? undefined : BigInt(text);
  return low === undefined ? undefined : { low: end(low), high: end(high) };
}

export function rangedVariablesIn(term: Expr): Variable[] {
  return variablesIn(term).filter((variable) => splitName(variable).length > 1);
}

export const hasRange = (term: Expr): boolean => rangedVariablesIn(term).length > 0;

/** Whether a literal is at or beside an end of one of a term's ranges, as 8 is in `(fmod x:0..7 8)`. */
export function isAtEndOfRange(term: Expr, { name }: Leaf): boolean {
  const ends = rangedVariablesIn(term).flatMap((variable) => Object.values(rangeOf(variable)!));
  return ends.some((end) => Math.abs(Number(end) - Number(name)) <= 1);
}

export function unranged(domain: Domain, variable: Variable): Variable {
  return domain.variable(splitName(variable)[0], variable.sort, variable.onlyLiterals);
}

/** Whether a sort's values are whole numbers, negative ones among them. */
function takesRanges(sort: Sort): boolean {
  return sort.holdsExactly("-1") &&
    sampleInputs([sort], 64, 64).every(([value]) => /^-?\d+$/.test(sort.show(value)));
}

/** Refuses a user's range that is empty, or whose ends are no values of the variable's sort. */
export function checkRanges(term: Expr): void {
  for (const variable of rangedVariablesIn(term)) {
    const { low, high } = rangeOf(variable)!;
    const isValue = (end?: bigint) =>
      end === undefined || variable.sort.literal(String(end)) !== undefined;
    const isEmpty = low !== undefined && high !== undefined && low > high;
    if (takesRanges(variable.sort) && isValue(low) && isValue(high) && !isEmpty) continue;
    throw new InputError(
      `${splitName(variable).join(":")} is no range of whole numbers of its sort`,
    );
  }
}

/** A function that gives most variables of a term a range. */
export function rangeDrawer(domain: Domain): (term: Expr) => Expr {
  const [sampler, sorts] = [new Sampler(1), domain.sorts.filter(takesRanges)];
  if (sorts.length === 0) {
    throw new InputError(
      `--ranges needs signed whole numbers, and ${domain.name} has no such sort`,
    );
  }
  const rangeIn = (term: Expr, sort: Sort): string => {
    const literals = literalsIn(term).filter((literal) =>
      literal.sort === sort && literal.name.length < 5
    );
    if (literals.length === 0 || !sampler.chance(ODDS.atLiteral)) return sampler.pick(USUAL);
    // A rule for `(fmod x 7)` may be off by one, and take 0..7 for 0..6.
    const end = Number(sampler.pick(literals).name) + sampler.pick([-1, 0, 0, 1]);
    const fromZero = end < 0 ? `${end}..0` : `0..${end}`;
    const range = sampler.pick([fromZero, fromZero, `${end}..`, `..${end}`]);
    return sort.holdsExactly(String(end)) ? range : sampler.pick(USUAL);
  };
  return (term) => {
    const variables = variablesIn(term);
    const drawn = variables.map((variable) =>
      sorts.includes(variable.sort) && !rangeOf(variable) && sampler.chance(ODDS.ranged)
        ? domain.variable(variable.name + MARK + rangeIn(term, variable.sort), variable.sort)
        : variable
    );
    return substitute(term, substitutionOf(variables, drawn));
  };
}

/** Such as `0 <= x <= 7 and y <= -1`. Undefined if no variable has a range. */
export function showRanges(term: Expr): string | undefined {
  const conditions = rangedVariablesIn(term).map((variable) => {
    const { low, high } = rangeOf(variable)!;
    return [low, splitName(variable)[0], high].filter((part) => part !== undefined).join(" <= ");
  });
  return conditions.join(" and ") || undefined;
}

/** Moves each value that is out of its variable's range into it, and as far from the end as it was. */
export function withinRanges(variables: readonly Variable[]): (input: Input) => Input {
  const ranges = variables.map(rangeOf);
  if (!ranges.some(Boolean)) return (input) => input;
  return (input) =>
    input.map((value, i) => {
      if (!ranges[i]) return value;
      const [{ sort }, { low, high }] = [variables[i], ranges[i]];
      const number = BigInt(sort.show(value));
      const span = low !== undefined && high !== undefined ? high - low + 1n : undefined;
      const inward = (excess: bigint) => span ? (excess - 1n) % span : excess - 1n;
      const moved = low !== undefined && number < low
        ? low + inward(low - number)
        : high !== undefined && number > high
        ? high - inward(number - high)
        : number;
      // A machine integer may have no room for that, and then the end of the range will do.
      const result = sort.literal(String(moved));
      const fits = result !== undefined && sort.show(result) === String(moved);
      return fits ? result : sort.literal(String(low ?? high));
    });
}

const CLAMP = "clamped to its range";

/**
 * The rewrite for a solver, over all values: each variable with a range is clamped to it. That needs
 * no comparison or conjunction of the domain's, which a user's language may lack.
 */
export function clamped(domain: Domain, instance: Instance): [Domain, Instance] {
  const ranged = rangedVariablesIn(instance.lhs);
  if (ranged.length === 0) return [domain, instance];
  const wider = domain.once(withClamps);
  const clamps = ranged.map((variable) => {
    const own = carried(variable, wider);
    const { low, high } = rangeOf(variable)!;
    const end = (number?: bigint) =>
      number === undefined ? own : wider.literalOf(own.sort.literal(String(number)), own.sort)!;
    const raised = wider.call(CLAMP, [own, end(low), own]);
    return [
      own,
      high === undefined ? raised : wider.call(CLAMP, [raised, raised, end(high)]),
    ] as const;
  });
  return [wider, instance.map((part) => carried(part, wider)).substitute(new Map(clamps))];
}

export function clampedValue(variable: Variable, value: unknown): unknown {
  const { low, high } = rangeOf(variable) ?? {};
  const { sort } = variable;
  if (low !== undefined && BigInt(sort.show(value)) < low) return sort.literal(String(low));
  return high !== undefined && BigInt(sort.show(value)) > high ? sort.literal(String(high)) : value;
}

/** The domain with an operator `(clamp x low high)`: `low` if x is below that, else `high` if x is above that, else x. */
function withClamps(domain: Domain): Domain {
  const forms = domain.sorts.filter(takesRanges).map((sort) => {
    const less = sort.width > 0 ? "bvslt" : "<";
    const isLess = (a: unknown, b: unknown) => BigInt(sort.show(a)) < BigInt(sort.show(b));
    return {
      arity: 3,
      signature: `${sort.name} ${sort.name} ${sort.name} -> ${sort.name}`,
      evaluate: (x: unknown, low: unknown, high: unknown) =>
        isLess(x, low) ? low : isLess(high, x) ? high : x,
      smt: (x: string, low: string, high: string) =>
        `(ite (${less} ${x} ${low}) ${low} (ite (${less} ${high} ${x}) ${high} ${x}))`,
    };
  });
  return new Domain({ ...domain.spec, operators: { ...domain.spec.operators, [CLAMP]: forms } });
}
