/** What a domain needs of each SMT-LIB sort: literals, corners and random values. */

import { Fraction, parseInteger } from "../../support/fraction.ts";
import { pick, Sampler } from "../../language/sampler.ts";
import { product } from "../../language/signature.ts";
import type { Random, SortSpec } from "../../language/spec.ts";
import {
  type Constructed,
  type Constructor,
  type Datatype,
  modelTermValue,
  type SmtType,
  valueText,
} from "./types.ts";

type Described =
  & Required<Pick<SortSpec<unknown>, "literal" | "show" | "corners" | "random">>
  & Pick<SortSpec<unknown>, "values" | "fingerprint">;

const [MOST_VALUES, MOST_CORNERS] = [256, 12];

/** `numbers` are those that the file mentions, which become corners too. */
export function sortSpecOf(
  type: SmtType,
  numbers: readonly [SmtType, unknown][],
): SortSpec<unknown> {
  const described = describe(type, numbers);
  return {
    ...described,
    fingerprint: type.kind === "Data" || type.kind === "Real"
      ? described.fingerprint ?? described.show
      : undefined,
    smt: {
      sort: type.text,
      literal: (value) => valueText(value, type),
      read: (term) => modelTermValue(term, type),
    },
  };
}

function describe(type: SmtType, numbers: readonly [SmtType, unknown][]): Described {
  if (type.kind === "Data") return describeData(type, numbers);
  const mentioned = numbers.filter(([own]) => own.text === type.text).map(([, value]) => value);
  if (type.kind === "Float") {
    const { literal, show, corners, random } = type.sort;
    return { literal, show, random, corners: [...corners, ...mentioned.slice(0, 4)] };
  }
  const corners = (usual: unknown[]) =>
    [...new Map([...usual, ...mentioned].map((value) => [String(value), value])).values()].slice(
      0,
      MOST_CORNERS,
    );
  const integer = (random: Random) => Math.round((random() - 0.5) * (random() < 0.7 ? 14 : 600));
  if (type.kind === "BitVec") {
    const { width } = type;
    const [wrap, half] = [(n: bigint) => BigInt.asUintN(width, n), 1n << BigInt(width - 1)];
    const word = (random: Random) =>
      Array.from({ length: Math.ceil(width / 32) }, () => BigInt(Math.floor(random() * 2 ** 32)))
        .reduce((a, b) => a << 32n | b);
    return {
      literal(text) {
        // As in SMT-LIB, a literal that is too large for its sort is none.
        const value = parseInteger(text);
        return value !== undefined && value >= -half && value < 2n * half ? wrap(value) : undefined;
      },
      show: String,
      corners: corners([0n, 1n, half - 1n, half, -1n].map(wrap)),
      random: (random) =>
        wrap(
          2 ** width <= MOST_VALUES
            ? BigInt(Math.floor(random() * 2 ** width))
            : random() < 0.4
            ? BigInt(integer(random))
            : word(random),
        ),
      values: 2 ** width <= MOST_VALUES
        ? Array.from({ length: 2 ** width }, (_, i) => BigInt(i))
        : undefined,
    };
  }
  if (type.kind === "Bool") {
    const values = [false, true];
    return {
      literal: (text) => values.find((v) => String(v) === text),
      show: String,
      values,
      corners: values,
      random: (random) => random() < 0.5,
    };
  }
  return type.kind === "Int"
    ? {
      literal: (text) => /^-?\d+$/.test(text) ? BigInt(text) : undefined,
      show: String,
      corners: corners([0n, 1n, -1n, 2n, -2n]),
      random: (random) => BigInt(integer(random)),
    }
    : {
      literal: Fraction.parse,
      show: String,
      corners: corners([...[0, 1, -1, 2].map((n) => Fraction.of(n)), Fraction.of(1, 2)]),
      random: (random) => Fraction.of(integer(random), pick([1, 1, 2, 3, 7], random)),
    };
}

/**
 * A value is written `none` or `pair{1,2}`. Where only one constructor has arguments, and it has one,
 * that argument is written alone, so that a nullable number reads as a number.
 */
function describeData(type: Datatype, numbers: readonly [SmtType, unknown][]): Described {
  const parts = new Map(
    type.constructors.map((
      made,
    ) => [made, made.fields.map((field) => describe(field.type, numbers))]),
  );
  const [wrapper, ...others] = type.constructors.filter(({ fields }) => fields.length > 0);
  const isWrapper = wrapper?.fields.length === 1 && others.length === 0 &&
    wrapper.fields[0].type.kind !== "Data" &&
    type.constructors.every(({ name }) => parts.get(wrapper)![0].literal(name) === undefined);
  const all = (made: Constructor, lists: readonly (readonly unknown[])[]) =>
    Array.from(product(lists), (fields) => ({ made, fields }));
  const count = (made: Constructor) =>
    parts.get(made)!.reduce((n, { values }) => n * (values?.length ?? Infinity), 1);
  const { random } = new Sampler(1);

  /** Every combination of corners if they are few; else some, in which most fields are at their first. */
  const cornersOf = (made: Constructor): Constructed[] => {
    const lists = parts.get(made)!.map(({ corners }) => corners);
    if (lists.reduce((n, { length }) => n * length, 1) <= MOST_CORNERS) return all(made, lists);
    return Array.from(
      { length: 2 * MOST_CORNERS },
      (_, i) => ({
        made,
        fields: lists.map((list) =>
          list[i < 2 ? i % list.length : Math.floor(random() ** 2 * Math.min(list.length, 4))]
        ),
      }),
    );
  };
  const show = (value: unknown): string => {
    const { made, fields } = value as Constructed;
    const texts = fields.map((field, i) => parts.get(made)![i].show(field));
    return texts.length === 0 ? made.name : isWrapper ? texts[0] : `${made.name}{${texts}}`;
  };
  return {
    show,
    fingerprint(value) {
      // A number is far quicker to compare than its text.
      const { made, fields: [field] } = value as Constructed;
      return field === undefined
        ? made.name
        : isWrapper && typeof field === "bigint" && Number.isSafeInteger(Number(field))
        ? Number(field)
        : show(value);
    },
    literal(text) {
      const made = type.constructors.find(({ name, fields }) =>
        fields.length === 0 ? text === name : text.startsWith(`${name}{`) && text.endsWith("}")
      );
      if (!made && !isWrapper) return undefined;
      const texts = !made
        ? [text]
        : made.fields.length > 0
        ? splitFields(text.slice(made.name.length + 1, -1))
        : [];
      const own = parts.get(made ?? wrapper)!;
      const fields = own.map((part, i) => part.literal(texts[i] ?? ""));
      return texts.length === own.length && !fields.includes(undefined)
        ? { made: made ?? wrapper, fields }
        : undefined;
    },
    corners: [
      ...new Map(type.constructors.flatMap(cornersOf).map((value) => [show(value), value]))
        .values(),
    ],
    random(random) {
      const made = pick(
        wrapper && random() < 0.7 ? [wrapper, ...others] : type.constructors,
        random,
      );
      return { made, fields: parts.get(made)!.map((part) => part.random(random)) };
    },
    values: type.constructors.reduce((n, made) => n + count(made), 0) <= 2 * MOST_VALUES
      ? type.constructors.flatMap((made) =>
        all(made, parts.get(made)!.map(({ values }) => values!))
      )
      : undefined,
  };
}

/** Splits at the commas that are in no braces. */
function splitFields(text: string): string[] {
  const fields = [""];
  let depth = 0;
  for (const char of text) {
    depth += char === "{" ? 1 : char === "}" ? -1 : 0;
    if (char === "," && depth === 0) fields.push("");
    else fields[fields.length - 1] += char;
  }
  return fields;
}
