/** One kind of value: how to read, print, draw and compare them. */

import { sum } from "../support/collections.ts";
import { InputError, messageOf } from "../support/errors.ts";
import { parseInteger } from "../support/fraction.ts";
import { RandomShapes, sameCells, type Scale } from "./shapes/draw.ts";
import { type Random, type SortSpec, UNSURE } from "./spec.ts";
import { hasOwnText, Opaque, structureOf } from "./structure.ts";

const NEGATIVE_ZERO = Symbol("-0");

/** A sort whose values are packed into 32-bit words for speed, by `kernels/packed.ts`. */
export interface PackedSortSpec extends SortSpec<number> {
  /** The 32-bit word for a value of the original sort. */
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
  /** Sort inference holds a set of sorts as one bit for each. */
  readonly bit: bigint;
  /**
   * The number of bits of a bit-vector or a float, which Z3 has to bit-blast. It is 0 for other
   * sorts.
   */
  readonly width: number;
  /**
   * Whether −0 differs from 0. It does for floats. For SMT's `Int`, JavaScript's `-1 * 0` is just
   * 0.
   */
  readonly #signedZero: boolean;
  /** Whether the spec leaves comparing to us: it has neither `differ` nor `fingerprint`. */
  readonly #isPlain: boolean;
  readonly #shapes?: RandomShapes;
  /**
   * The first literal that was read for a value, by its key. It is used where the text from `show`
   * does not read back as that value.
   */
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
    this.bit = 1n << BigInt(index);
    this.#shapes = spec.draw && new RandomShapes(spec.draw);
    const simplest = () => [0, 0.5].map((number) => this.#shapes!.value(() => number));
    this.corners = spec.corners ?? spec.values ?? (spec.draw ? simplest() : []);
    this.#isPlain = !spec.differ && !spec.fingerprint;
    this.width = widthIn(spec.smt?.sort ?? "");
    this.#signedZero = !spec.smt || spec.smt.sort.includes("Float");
  }

  /** The name as an identifier for other tools: `VecInt` for `Vec<Int>`. */
  get word(): string {
    return this.name.split("<")[0] + this.parameters.map(({ word }) => word).join("");
  }

  literal(text: string): unknown {
    try {
      return this.spec.literal?.(text);
    } catch (error) {
      throw usersFault(`literal(${JSON.stringify(text)}) failed`, error);
    }
  }

  /** Whether the sort has the very number that a text gives. `i8` reads 255, but as -1. */
  holdsExactly(text: string): boolean {
    const value = this.literal(text);
    return value !== undefined && this.show(value) === text;
  }

  show(value: unknown): string {
    if (this.spec.show) return this.spec.show(value);
    if (this.spec.draw) return JSON.stringify(value).replaceAll('"', "");
    const plain = typeof value === "object"
      ? value === null || hasOwnText(value)
      : typeof value !== "number";
    return plain ? String(value) : structureOf(value, this.#signedZero);
  }

  /**
   * The canonical literal for a value, if it has one: `1/2`, and not `0.5` or `2/4`. The caller may
   * give a `text` that is known to read as the value.
   */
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

  /** A key for a `Map`, which is the same for equal values. */
  key(value: unknown): unknown {
    if (this.pack) return value;
    if (this.spec.fingerprint) value = this.spec.fingerprint(value);
    else if (this.spec.draw) return JSON.stringify(value);
    else if (this.#signedZero && Object.is(value, -0)) return NEGATIVE_ZERO;
    // A string from `fingerprint` is a key as it is. Any other is quoted below, so that "[1]" and
    // the list [1] get different keys.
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

  /**
   * Whether an operator's result may serve as a test input. In a sort with `draw`, a variable
   * ranges only over what `draw` can make, so a result counts only if it is a literal.
   */
  admits(result: unknown): boolean {
    return result !== undefined && result !== UNSURE &&
      (!this.spec.draw || this.spelling(result) !== undefined);
  }

  /** For a sort with `draw`, `like` is a value whose shape to copy, and `scale` says how large to draw. */
  random(random: Random, like?: unknown, scale?: Scale): unknown {
    if (this.#shapes && (scale || !this.spec.random)) {
      return this.#shapes.value(random, like, scale);
    }
    if (this.spec.random) return this.spec.random(random);
    const values = this.spec.values ?? this.corners;
    return values[Math.floor(random() * values.length)];
  }

  /** Whether conditions can be of this sort. */
  get hasTruth(): boolean {
    const { truth, values } = this.spec;
    return truth !== undefined || this.#true !== true ||
      (values?.length === 2 && values.every((v) => typeof v === "boolean"));
  }

  /** Whether a condition with this result holds. A condition that has no value does not hold. */
  truthOf(result: unknown): boolean | typeof UNSURE {
    if (result === undefined) return false;
    if (result === UNSURE) return UNSURE;
    return this.spec.truth?.(result) ?? result === this.#true;
  }

  /** Whether a condition with this result is certain to hold; `UNSURE` counts as no. */
  isTrue(result: unknown): boolean {
    if (!this.spec.truth) return result === this.#true;
    const truth = this.truthOf(result);
    return truth !== UNSURE && Boolean(truth);
  }

  /**
   * The error for an atom that is no literal because it is an integer out of range, as 300 is for a
   * byte.
   */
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

/**
 * The bits of an SMT sort: 32 for `(_ BitVec 32)`, for `Float32`, and for `(_ FloatingPoint 8 24)`.
 */
function widthIn(smtSort: string): number {
  if (!/^(Float\d|\(\s*_\s+(BitVec|FloatingPoint)\s)/.test(smtSort)) return 0;
  return sum(smtSort.match(/\d+/g)?.map(Number) ?? []);
}
