/**
 * Says a query about bit-vectors in integers, where a vector is its unsigned value. Z3 turns
 * bit-vectors into circuits, which is slow for ranges and hopeless for a 32-bit divider.
 */

import { parseSmt } from "../../language/smt.ts";
import { InputError } from "../../support/errors.ts";
import type { Term } from "../../language/terms/term.ts";

/** A formula, or an integer below `modulus`. The text is a name or a number, so it may be repeated. */
interface Value {
  text: string;
  modulus?: bigint;
}

type Scope = ReadonlyMap<string, Value>;

class Unsupported extends Error {}

const CONNECTIVE = /^(and|or|not|xor|=>|=|distinct)$/;
const COMPARISON = /^bv([us])(lt|le|gt|ge)$/;
const RELATIONS: Record<string, string> = { lt: "<", le: "<=", gt: ">", ge: ">=" };

class Translation {
  readonly declarations: string[] = [];
  readonly #bindings: string[] = [];
  /** By its text, the name of each expression. */
  readonly #names = new Map<string, string>();

  variable(modulus?: bigint): Value {
    const text = `v${this.declarations.length}`;
    this.declarations.push(
      modulus
        ? `(declare-const ${text} Int) (assert (and (<= 0 ${text}) (< ${text} ${modulus})))`
        : `(declare-const ${text} Bool)`,
    );
    return { text, modulus };
  }

  assertion(formulas: string[]): string {
    const closing = ")".repeat(this.#bindings.length);
    return `(assert ${this.#bindings.join("")}(and true ${formulas.join(" ")})${closing})`;
  }

  translate(term: Term, scope: Scope): Value {
    if (typeof term === "string") {
      if (term === "true" || term === "false") return { text: term };
      if (!scope.has(term)) throw new Unsupported();
      return scope.get(term)!;
    }
    const [op, ...rest] = term;
    if (op === "_" && /^bv\d+$/.test(String(rest[0]))) {
      const modulus = 2n ** BigInt(String(rest[1]));
      return { text: String(BigInt(String(rest[0]).slice(2)) % modulus), modulus };
    }
    if (op === "let") {
      const bound = (rest[0] as [string, Term][])
        .map(([name, value]) => [name, this.translate(value, scope)] as const);
      return this.translate(rest[1], new Map([...scope, ...bound]));
    }
    if (typeof op !== "string") throw new Unsupported();
    const args = rest.map((arg) => this.translate(arg, scope));
    const texts = args.map(({ text }) => text);
    if (CONNECTIVE.test(op)) return { text: this.#name(`(${op} ${texts.join(" ")})`) };
    const modulus = args.at(-1)?.modulus;
    if (op === "ite") return { text: this.#name(`(ite ${texts.join(" ")})`), modulus };
    if (!modulus || args.length > 2) throw new Unsupported();

    const [, signedness, relation] = COMPARISON.exec(op) ?? [];
    if (!relation) return { text: this.#arithmetic(op, texts, modulus), modulus };
    const [a, b] = signedness === "u"
      ? texts
      : texts.map((x) => this.#name(`(ite (< ${x} ${modulus / 2n}) ${x} (- ${x} ${modulus}))`));
    return { text: this.#name(`(${RELATIONS[relation]} ${a} ${b})`) };
  }

  #name(expression: string): string {
    return this.#names.getOrInsertComputed(expression, () => {
      const name = `t${this.#bindings.length}`;
      this.#bindings.push(`(let ((${name} ${expression})) `);
      return name;
    });
  }

  /** As SMT-LIB's logic QF_BV defines each operation. */
  #arithmetic(op: string, [a, b]: string[], modulus: bigint): string {
    const of = (other: string, ...args: string[]) => this.#arithmetic(other, args, modulus);
    const isNegative = (x: string) => this.#name(`(>= ${x} ${modulus / 2n})`);
    const negatedIf = (test: string, x: string) =>
      this.#name(`(ite ${test} ${of("bvneg", x)} ${x})`);
    const magnitude = (x: string) => this.#name(`(ite ${isNegative(x)} (- ${modulus} ${x}) ${x})`);
    switch (op) {
      case "bvadd":
        return this.#name(
          `(ite (< (+ ${a} ${b}) ${modulus}) (+ ${a} ${b}) (- (+ ${a} ${b}) ${modulus}))`,
        );
      case "bvsub":
        return this.#name(`(ite (< ${a} ${b}) (+ (- ${a} ${b}) ${modulus}) (- ${a} ${b}))`);
      case "bvneg":
        return of("bvsub", "0", a);
      case "bvnot":
        return this.#name(`(- ${modulus - 1n} ${a})`);
      case "bvmul":
        return this.#name(`(mod (* ${a} ${b}) ${modulus})`);
      case "bvudiv":
        return this.#name(`(ite (= ${b} 0) ${modulus - 1n} ${this.#name(`(div ${a} ${b})`)})`);
      case "bvurem":
        return this.#name(`(ite (= ${b} 0) ${a} ${this.#name(`(mod ${a} ${b})`)})`);
      case "bvsdiv":
        return negatedIf(
          `(xor ${isNegative(a)} ${isNegative(b)})`,
          of("bvudiv", magnitude(a), magnitude(b)),
        );
      case "bvsrem":
        return negatedIf(isNegative(a), of("bvurem", magnitude(a), magnitude(b)));
      default:
        throw new Unsupported();
    }
  }
}

/** Undefined if the query is about more than the arithmetic of bit-vectors, and truth values. */
export function asIntegers(commands: string): string | undefined {
  if (!commands.includes("BitVec")) return undefined;
  const translation = new Translation();
  const scope = new Map<string, Value>();
  const formulas: string[] = [];
  try {
    for (const [command, name, sort] of parseSmt(`(${commands})`) as [string, string, Term][]) {
      if (command === "assert") formulas.push(translation.translate(name, scope).text);
      else if (sort === "Bool") scope.set(name, translation.variable());
      else if (sort[1] === "BitVec") {
        scope.set(name, translation.variable(2n ** BigInt(String(sort[2]))));
      } else return undefined;
    }
  } catch (error) {
    if (error instanceof Unsupported || error instanceof InputError) return undefined;
    throw error;
  }
  return `${translation.declarations.join("\n")}\n${translation.assertion(formulas)}`;
}
