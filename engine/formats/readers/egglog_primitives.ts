/**
 * Says egglog's primitives in a domain's operators. A domain's `/` need not be egglog's, which
 * truncates, so each way to say one is tried on numbers before it is used.
 */

import { hasValue } from "../../language/comparison.ts";
import type { Domain } from "../../language/domain.ts";
import { evaluator } from "../../language/evaluate.ts";
import { product } from "../../language/signature.ts";
import { parseTerms } from "../../language/terms/syntax.ts";
import { isVariable, mapAtoms, showTerm, type Term } from "../../language/terms/term.ts";
import { attempt, InputError } from "../../support/errors.ts";
import { Fraction } from "../../support/fraction.ts";
import { connectiveOf } from "../vocabulary.ts";

/** A primitive as patterns over `?0`, `?1` and so on: its value, and what must hold for it not to fail. */
export interface Translation {
  value: Term;
  conditions: Term[];
}

type Value = Fraction | boolean;

interface Primitive {
  sorts: string;
  /** What egglog computes, apart from overflow; undefined where it fails. */
  run(a: Fraction, b: Fraction): Value | undefined;
  /** Ways to say it, separated by commas. The conditions come after "if". */
  forms: string;
}

const INTEGERS = "i64 BigInt";
const EXACT = `${INTEGERS} BigRat Rational`;
/** Comparing and negating a float rounds nothing. */
const ANY = `${EXACT} f64`;
const [LEAST, MOST] = [-(2n ** 63n), 2n ** 63n - 1n];

const onIntegers =
  (f: (a: bigint, b: bigint) => bigint | undefined) => (a: Fraction, b: Fraction) => {
    const value = f(a.n, b.n);
    return value === undefined ? undefined : Fraction.of(value);
  };
const calls = (names: string, args = "?0 ?1") =>
  names.split(" ").map((name) => `(${name} ${args})`).join(", ");
const order = (names: string, ...signs: number[]): Primitive[] => [
  { sorts: ANY, run: (a, b) => signs.includes(a.sub(b).sign), forms: calls(names) },
];
/** Euclidean division agrees with truncation where the dividend is not negative. */
const truncated = (op: string) =>
  `(select (< ?0 0) (- (${op} (- ?0) ?1)) (${op} ?0 ?1)) if (!= ?1 0)`;
const NO_OVERFLOW = `(or (ne ?0 ${LEAST}) (ne ?1 -1))`;

const PRIMITIVES = new Map<string, Primitive[]>(Object.entries(
  {
    "+": [{
      sorts: EXACT,
      run: (a, b) => a.add(b),
      forms: `${calls("+ add")}, (add ?0 ?1) if (eq (slt (add ?0 ?1) ?0) (slt ?1 0))`,
    }],
    "-": [{
      sorts: EXACT,
      run: (a, b) => a.sub(b),
      forms: `${calls("- -- sub")}, (sub ?0 ?1) if (eq (sgt (sub ?0 ?1) ?0) (slt ?1 0))`,
    }],
    "*": [{
      sorts: EXACT,
      run: (a, b) => a.mul(b),
      forms: `${
        calls("* mul")
      }, (mul ?0 ?1) if (eq (sdiv (mul ?0 ?1) (select (eq ?0 0) 1 ?0)) (select (eq ?0 0) 0 ?1))`,
    }],
    "/": [{
      sorts: INTEGERS,
      run: onIntegers((a, b) => b === 0n ? undefined : a / b),
      forms: `${truncated("/")}, (sdiv ?0 ?1) if (ne ?1 0) ${NO_OVERFLOW}`,
    }, {
      sorts: "BigRat Rational",
      run: (a, b) => b.sign === 0 ? undefined : a.div(b),
      forms: "(/ ?0 ?1) if (!= ?1 0), (/ ?0 ?1) if ?1",
    }],
    "%": [{
      sorts: INTEGERS,
      run: onIntegers((a, b) => b === 0n || (a === LEAST && b === -1n) ? undefined : a % b),
      forms: `${truncated("%")}, (srem ?0 ?1) if (ne ?1 0) ${NO_OVERFLOW}`,
    }],
    "&": [{ sorts: INTEGERS, run: onIntegers((a, b) => a & b), forms: calls("& and") }],
    "|": [{ sorts: INTEGERS, run: onIntegers((a, b) => a | b), forms: calls("| or") }],
    "^": [{ sorts: INTEGERS, run: onIntegers((a, b) => a ^ b), forms: calls("^ xor") }],
    "<<": [{
      sorts: "i64",
      run: onIntegers((a, b) => b >= 0n && b < 64n ? BigInt.asIntN(64, a << b) : undefined),
      forms: "(shl ?0 ?1) if (ult ?1 64)",
    }],
    ">>": [{
      sorts: "i64",
      run: onIntegers((a, b) => b >= 0n && b < 64n ? a >> b : undefined),
      forms: "(ashr ?0 ?1) if (ult ?1 64)",
    }],
    "not-i64": [{ sorts: "i64", run: onIntegers((a) => ~a), forms: calls("~ not", "?0") }],
    "neg": [{ sorts: ANY, run: (a) => a.neg(), forms: calls("neg - ~", "?0") }],
    "abs": [{
      sorts: ANY,
      run: (a) => a.abs(),
      forms: `${calls("abs fabs", "?0")}, (abs ?0) if (ne ?0 ${LEAST})`,
    }],
    "min": [{
      sorts: ANY,
      run: (a, b) => a.sub(b).sign < 0 ? a : b,
      forms: calls("min fmin smin"),
    }],
    "max": [{
      sorts: ANY,
      run: (a, b) => a.sub(b).sign > 0 ? a : b,
      forms: calls("max fmax smax"),
    }],
    "<": order("< slt", -1),
    "<=": order("<= sle", -1, 0),
    ">": order("> sgt", 1),
    ">=": order(">= sge", 0, 1),
    "=": order("== eq =", 0),
    "!=": order("!= ne", -1, 1),
  } satisfies Record<string, Primitive[]>,
));

/** Whether `translatePrimitive` has a meaning for a name on some sort. */
export function isKnownPrimitive(name: string): boolean {
  return PRIMITIVES.has(name) || /^(and|or|not|xor|=>)$/.test(name);
}

export const COMPARISONS: readonly string[] = ["<", "<=", ">", ">=", "=", "!="];

/** Small numbers of either sign, the amounts at which a shift fails, and the ends of each width. */
const SAMPLES = [
  ...[0n, 1n, -1n, 2n, -3n, 7n, -7n, 100n],
  ...[63n, 64n],
  ...[127n, -128n, 2n ** 15n - 1n, 2n ** 31n - 1n, -(2n ** 31n), 2n ** 32n, MOST, LEAST],
].map((n) => Fraction.of(n));

/** A form that `wraps` gives a result that is too large for the domain's integers modulo their range. */
type Found = Translation & { wraps: boolean };

const known = new WeakMap<Domain, Map<string, Found | undefined>>();

export function translatePrimitive(
  domain: Domain,
  name: string,
  sort: string,
  arity: number,
): Found | undefined {
  return known.getOrInsert(domain, new Map()).getOrInsertComputed(
    `${name} ${sort} ${arity}`,
    () => {
      if (sort === "bool") {
        const value = connective(domain, name, Array.from({ length: arity }, (_, i) => `?${i}`));
        return value === undefined ? undefined : { value, conditions: [], wraps: false };
      }
      const primitive = PRIMITIVES.get(name)?.find(({ sorts }) => sorts.split(" ").includes(sort));
      if (!primitive || arity !== (primitive.forms.includes("?1") ? 2 : 1)) return undefined;
      for (const form of primitive.forms.split(", ")) {
        const [[value], conditions = []] = form.split(" if ").map(parseTerms);
        const found = attempt(() => tryForm(domain, primitive, sort, { value, conditions }));
        if (found && !(found instanceof InputError)) return found;
      }
    },
  );
}

/** A primitive on truth values, in the domain's operators. egglog's `or` takes any number of them. */
function connective(domain: Domain, name: string, args: (Term | undefined)[]): Term | undefined {
  const [first, ...rest] = args;
  if (name === "=>" && args.length === 2) {
    return connective(domain, "or", [connective(domain, "not", [first]), ...rest]);
  }
  if (name === "or" && args.length === 1) return first;
  if (name === "or" && args.length > 2) {
    return connective(domain, "or", [first, connective(domain, "or", rest)]);
  }
  const own = connectiveOf(domain, name, args.length);
  return own && args.every((arg) => arg !== undefined) ? [own, ...args] : undefined;
}

/** Throws if the domain lacks one of the form's operators. */
function tryForm(
  domain: Domain,
  primitive: Primitive,
  sort: string,
  form: Translation,
): Found | undefined {
  const numbers = domain.sorts.find((own) => own.literal("2") !== undefined);
  if (!numbers) return undefined;
  const variables = ["?0", "?1"].map((name) => domain.variable(name, numbers));
  const pin = (term: Term) =>
    mapAtoms(term, (atom) => isVariable(atom) ? variables[Number(atom[1])].label : atom);
  const fits = (n: Fraction) => numbers.holdsExactly(String(n));
  const isWord = !fits(Fraction.of(2n ** 64n));
  const isNarrow = !fits(Fraction.of(MOST));
  // A narrow word is taken to wrap the number that egglog computes, which then cannot overflow.
  const conditions = isNarrow
    ? form.conditions.filter((condition) => !showTerm(condition).includes(String(LEAST)))
    : form.conditions;
  const [value, ...tests] = domain.resolve([pin(form.value)], conditions.map(pin)).map((part) =>
    evaluator(part, variables)
  );
  const samples = [
    ...SAMPLES,
    ...INTEGERS.includes(sort) ? [] : [Fraction.of(1, 2), Fraction.of(-7, 3)],
  ].filter(fits);
  let wraps = false;
  for (const [a, b] of product([samples, samples])) {
    const expected = primitive.run(a, b);
    const input = [a, b].map((n) => numbers.literal(String(n)));
    const isTooLarge = expected instanceof Fraction && !fits(expected);
    const fails = expected === undefined || (isTooLarge && isWord && !isNarrow && sort === "i64");
    const holds = tests.every((test) => domain.truthSort!.isTrue(test(input)));
    // Unbounded integers go on where egglog's overflow, which claims more and is sound.
    if (fails && !isWord && a.n === LEAST && b.n === -1n) continue;
    if (holds === fails) return undefined;
    if (fails) continue;
    const result = value(input);
    if (!hasValue(result)) return undefined;
    if (typeof expected === "boolean") {
      if (domain.truthSort?.isTrue(result) !== expected) return undefined;
    } else if (isTooLarge) {
      // A result that wraps has the right low bits, and one that saturates has not.
      const shown = Fraction.parse(numbers.show(result));
      if (!shown || shown.sub(expected).n % 8n !== 0n) return undefined;
      wraps = true;
    } else if (numbers.show(result) !== String(expected)) return undefined;
  }
  return { value: form.value, conditions, wraps };
}
