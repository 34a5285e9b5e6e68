/** One kind of value: how to read, print, draw and compare them. */

import { sum } from "../support/collections.ts";
import { InputError, messageOf } from "../support/errors.ts";
import { parseInteger } from "../support/fraction.ts";
import { RandomShapes, sameCells } from "./shapes/draw.ts";
import { type Random, type SortSpec, UNSURE } from "./spec.ts";
import { hasOwnText, Opaque, structureOf } from "./structure.ts";

const NEGATIVE_ZERO = Symbol("-0");

/** A sort whose values are words, as `kernels/packed.ts` makes them. */
export interface PackedSortSpec extends SortSpec<number> {
  /** The word for a value of the plain sort. */
  pack(value: unknown): number;
  /** Whether 0 and 1 stand for `false` and `true`. */
  isBoolean: boolean;
}

export class Sort {
  /** Present if the sort is packed. */
  readonly pack?: (value: unknown) => number;
  /** The value that stands for `true`. */
  readonly #true: unknown;
  readonly corners: readonly unknown[];
  /** `Vec`, for the sort `Vec<Int>`; for one with no parameters, its name. */
  readonly family: string;
  /** Sort inference holds a set of sorts as one bit for each. */
  readonly bit: bigint;
  /** The width of a bit-vector or a float, which a solver makes circuits for. It is 0 for other sorts. */
  readonly width: number;
  /** Where the SMT sort has no −0, JavaScript's is an accident of arithmetic. */
  readonly #signedZero: boolean;
  /** Whether values are compared as they are. */
  readonly #isPlain: boolean;
  readonly #shapes?: RandomShapes;
  /** Literals that have been read, by their value's key, for values that `show` does not spell. */
  readonly #spellings = new Map<unknown, string>();

  /** `index` is its place in `Domain.sorts`, and `parameters` are the sorts in its name. */
  constructor(
    readonly name: string,
    readonly index: number,
    readonly spec: SortSpec<unknown>,
    readonly parameters: readonly Sort[] = [],
  ) {
    const { pack, isBoolean } = spec as Partial<PackedSortSpec>;
    this.pack = pack;
    this.#true = isBoolean ? 1 : true;
    this.family = name.split("<")[0];
    this.bit = 1n << BigInt(index);
    this.#shapes = spec.draw && new RandomShapes(spec.draw);
    const simplest = () => [0, 0.5].map((number) => this.#shapes!.value(() => number));
    this.corners = spec.corners ?? spec.values ?? (spec.draw ? simplest() : []);
    this.#isPlain = !spec.differ && !spec.fingerprint;
    this.width = widthIn(spec.smt?.sort ?? "");
    this.#signedZero = !spec.smt || spec.smt.sort.includes("Float");
  }

  /** The name in letters and digits, for other tools. */
  get word(): string {
    return this.family + this.parameters.map(({ word }) => word).join("");
  }

  literal(text: string): unknown {
    try {
      return this.spec.literal?.(text);
    } catch (error) {
      throw usersFault(`literal(${JSON.stringify(text)}) failed`, error);
    }
  }

  show(value: unknown): string {
    if (this.spec.show) return this.spec.show(value);
    if (this.spec.draw) return JSON.stringify(value).replaceAll('"', "");
    const plain = typeof value === "object"
      ? value === null || hasOwnText(value)
      : typeof value !== "number";
    return plain ? String(value) : structureOf(value, this.#signedZero);
  }

  /** The one literal by which e-graphs write a value, if it has any. `text` is known to be one. */
  spelling(value: unknown, text?: string): string | undefined {
    const shown = this.show(value);
    const read = this.literal(shown);
    if (read !== undefined && this.key(read) === this.key(value) && !this.differ(read, value)) {
      return shown;
    }
    const key = this.key(value);
    if (text !== undefined && !this.#spellings.has(key)) this.#spellings.set(key, text);
    const known = this.#spellings.get(key);
    return known !== undefined && !this.differ(this.literal(known), value) ? known : text;
  }

  /** Equal values have keys that a `Map` takes for equal. */
  key(value: unknown): unknown {
    if (this.pack) return value;
    if (this.spec.fingerprint) value = this.spec.fingerprint(value);
    else if (this.spec.draw) return JSON.stringify(value);
    else if (this.#signedZero && Object.is(value, -0)) return NEGATIVE_ZERO;
    // Every string is quoted, so that none can pass for an object's structure.
    if (typeof value === "string" && this.spec.fingerprint) return value;
    const type = typeof value;
    if (type !== "object" && type !== "function" && type !== "string" && value === value) {
      return value;
    }
    try {
      return structureOf(value, this.#signedZero);
    } catch (error) {
      if (!(error instanceof Opaque)) throw error;
      if (this.spec.show) return `shown as ${this.spec.show(value)}`;
      throw new InputError(
        `values of ${this.name} cannot be compared, since one holds ${error.message}; ` +
          `give "fingerprint", a function to a string that is the same exactly for equal values`,
      );
    }
  }

  differ(a: unknown, b: unknown): boolean | typeof UNSURE {
    if (this.pack) return a !== b;
    if (this.#isPlain && this.spec.draw) return !sameCells(a, b);
    if (this.#isPlain && (typeof a === "bigint" || typeof a === "boolean")) return a !== b;
    return this.spec.differ?.(a, b) ?? this.key(a) !== this.key(b);
  }

  /** Whether a variable may stand for an operator's result. One that is drawn stands only for what can be drawn, or written. */
  admits(result: unknown): boolean {
    return result !== undefined && result !== UNSURE &&
      (!this.spec.draw || this.spelling(result) !== undefined);
  }

  /** With a value to be `like`, it has the same shape if we know that. */
  random(random: Random, like?: unknown): unknown {
    if (this.spec.random) return this.spec.random(random);
    if (this.#shapes) return this.#shapes.value(random, like);
    const values = this.spec.values ?? this.corners;
    return values[Math.floor(random() * values.length)];
  }

  /** Whether conditions can be of this sort. */
  get hasTruth(): boolean {
    const { truth, values } = this.spec;
    return truth !== undefined || this.#true !== true ||
      (values?.length === 2 && values.every((v) => typeof v === "boolean"));
  }

  /** Whether a condition with this result holds. One that has no value does not. */
  truthOf(result: unknown): boolean | typeof UNSURE {
    if (result === undefined) return false;
    if (result === UNSURE) return UNSURE;
    return this.spec.truth?.(result) ?? result === this.#true;
  }

  /** Whether it is certain to hold. */
  isTrue(result: unknown): boolean {
    if (!this.spec.truth) return result === this.#true;
    const truth = this.truthOf(result);
    return truth !== UNSURE && Boolean(truth);
  }

  /** Why an atom that looks like a number is none of this sort's literals, if its range is the cause. */
  rangeFault(text: string): string | undefined {
    const { range } = this.spec;
    if (!range || parseInteger(text) === undefined) return undefined;
    return `${text} is out of range: a literal is ${range}`;
  }
}

/** The names between the outer angle brackets: `Int` and `Vec<Int>` for `Map<Int,Vec<Int>>`. */
export function parametersOf(name: string): string[] {
  const names = [""];
  let depth = 0;
  for (const char of /<(.*)>$/.exec(name)?.[1] ?? "") {
    depth += Number(char === "<") - Number(char === ">");
    if (char === "," && depth === 0) names.push("");
    else names[names.length - 1] += char;
  }
  return name.includes("<") ? names : [];
}

/** The sorts of a description, in which each comes after its parameters. */
export function sortsFrom(specs: Record<string, SortSpec<unknown>>): Sort[] {
  const sorts: Sort[] = [];
  for (const [name, spec] of Object.entries(specs)) {
    const parameters = parametersOf(name).flatMap((own) =>
      sorts.filter((sort) => sort.name === own)
    );
    sorts.push(new Sort(name, sorts.length, spec, parameters));
  }
  return sorts;
}

/** An error from a function of a user's domain, with the place that it came from. */
export function usersFault(what: string, error: unknown): InputError {
  const frame = error instanceof Error && error.stack?.match(/file:\/\/(\S+:\d+:\d+)/)?.[1];
  return new InputError(`${frame ? `${frame}: ` : ""}${what}: ${messageOf(error)}`);
}

/** A float's SMT sort may give the widths of its exponent and its significand, which add up. */
function widthIn(smtSort: string): number {
  if (!/^(Float\d|\(\s*_\s+(BitVec|FloatingPoint)\s)/.test(smtSort)) return 0;
  return sum(smtSort.match(/\d+/g)?.map(Number) ?? []);
}
