/** The ways to put compiled SMT-LIB terms together. */

import { UNSURE } from "../../language/spec.ts";
import { BOOL, type Constructed, type Constructor, type SmtType } from "./types.ts";

/** The values of a definition's parameters and local names. */
export type Frame = unknown[];

export interface Compiled {
  type: SmtType;
  /** The term for Z3. */
  text: string;
  /** Gives `UNSURE` if the result rests on one that the standard leaves open. */
  run(frame: Frame): unknown;
  /** Bounds on the steps that `run` takes, and on the degree of the polynomial that it computes. */
  steps: number;
  degree: number;
}

/** An application's type, text and bounds. The caller adds how to evaluate it. */
export function combined(
  type: SmtType,
  head: string,
  args: readonly Compiled[],
): Omit<Compiled, "run"> {
  return {
    type,
    text: args.length > 0 ? `(${head} ${args.map(({ text }) => text).join(" ")})` : head,
    steps: args.reduce((sum, { steps }) => sum + steps, 1),
    degree: args.reduce((most, { degree }) => Math.max(most, degree), 1),
  };
}

/** An application whose result is open if an argument is. */
export function strict(
  type: SmtType,
  head: string,
  args: readonly Compiled[],
  f: (...values: unknown[]) => unknown,
): Compiled {
  const [a, b] = args;
  const run = args.length === 2
    ? (frame: Frame) => {
      const [x, y] = [a.run(frame), b.run(frame)];
      return x === UNSURE || y === UNSURE ? UNSURE : f(x, y);
    }
    : (frame: Frame) => {
      const values = args.map((arg) => arg.run(frame));
      return values.includes(UNSURE) ? UNSURE : f(...values);
    };
  return { ...combined(type, head, args), run };
}

export function chosen(test: Compiled, a: Compiled, b: Compiled): Compiled {
  const run = (frame: Frame) => {
    const holds = test.run(frame);
    return holds === UNSURE ? UNSURE : (holds ? a : b).run(frame);
  };
  return { ...combined(a.type, "ite", [test, a, b]), run };
}

/** `and`, `or` or `=>`: one argument may settle the result, whatever the open ones are. */
export function connective(name: string, args: readonly Compiled[]): Compiled {
  const settles = args.map((_, i) => name === "or" || (name === "=>" && i === args.length - 1));
  const run = (frame: Frame) => {
    const values = args.map((arg) => arg.run(frame));
    if (values.some((value, i) => value === settles[i])) return name !== "and";
    return values.includes(UNSURE) ? UNSURE : name === "and";
  };
  return { ...combined(BOOL, name, args), run };
}

export function tested(subject: Compiled, made: Constructor): Compiled {
  return strict(
    BOOL,
    `(_ is ${made.text})`,
    [subject],
    (value) => (value as Constructed).made === made,
  );
}

export function selection(subject: Compiled, made: Constructor, index: number): Compiled {
  const { type, text } = made.fields[index];
  return strict(
    type,
    text,
    [subject],
    (value) => (value as Constructed).made === made ? (value as Constructed).fields[index] : UNSURE,
  );
}

export function bound(
  locals: readonly (Compiled & { slot: number })[],
  values: readonly Compiled[],
  body: Compiled,
): Compiled {
  if (locals.length === 0) return body;
  const run = (frame: Frame) => {
    for (const [i, { slot }] of locals.entries()) frame[slot] = values[i].run(frame);
    return body.run(frame);
  };
  const text = `(let (${
    locals.map((local, i) => `(${local.text} ${values[i].text})`).join(" ")
  }) ${body.text})`;
  return { ...body, text, run, steps: combined(body.type, "", [...values, body]).steps };
}
