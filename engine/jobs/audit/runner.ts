/**
 * An engine under audit: one that shows no rewritten terms, and can only be run. The domain makes a few
 * whole programs of each term, and judges the engine's output for each. In `sql`, those are queries.
 */

import type { Domain } from "../../language/domain.ts";
import type { Expr } from "../../language/expr.ts";
import { Instance, sortedRule } from "../../language/instances.ts";
import type { Programs, WholeProgram } from "../../language/programs.ts";
import type { SortedTerm } from "../../language/spec.ts";
import { asTerm } from "../../language/terms/syntax.ts";
import { attempt, InputError } from "../../support/errors.ts";
import {
  Failure,
  failureOf,
  isAlike,
  isBad,
  isDeclined,
  kindOf,
  type Run,
  type Subject,
  type Trial,
  whenAnswered,
} from "./subject.ts";

type Answer = Readonly<Record<string, unknown>>;

export interface Engine {
  /**
   * Gives a program's output, such as `{ rows }`, or `{ error }`; or undefined if the engine does not
   * have the program's syntax. A string is read as JSON, and an empty one is the same as undefined.
   */
  run(request: object): Answer | string | undefined | Promise<Answer | string | undefined>;
  /** One of the domain's dialects. The default is its first. */
  dialect?: string;
}

/** An operator is left out only if it is declined with so many seeds, since the engine may lack one spelling. */
const PROBE_SEEDS = 12;
/** A few variants of a bad term share about so many programs. With other data, a smaller term may fail too. */
const VARIANT_RUNS = 48;
const MOST_SEEDS = 18;
const LONGEST_QUOTE = 300;

export class Runner implements Subject {
  readonly programs: Programs<SortedTerm>;
  readonly #dialect: string;
  readonly #frames = new Map<string, Expr>();
  #nextSeed = 0;

  constructor(readonly domain: Domain, private engine: Engine) {
    const { programs } = domain.spec;
    if (!programs) {
      throw new InputError(
        `domain ${domain.name} writes no programs, so no engine can be run on it`,
      );
    }
    this.programs = programs;
    this.#dialect = engine.dialect ?? programs.dialects[0];
    if (!programs.dialects.includes(this.#dialect)) {
      const known = programs.dialects.join(", ");
      throw new InputError(`${domain.name} has no dialect "${this.#dialect}"; it has ${known}`);
    }
  }

  try(terms: readonly Expr[], like?: Trial): Promise<Trial[]> {
    const { runsPerTerm } = this.programs;
    if (!like) return this.#tryAnew(terms, runsPerTerm);
    const share = Math.min(MOST_SEEDS, Math.ceil(VARIANT_RUNS / terms.length));
    // A part of another sort makes another kind of program, for which the one seed means nothing.
    const countFor = ({ sort }: Expr) => Math.max(share, sort === like.term.sort ? 1 : runsPerTerm);
    // Other spellings could bring in another fault.
    const { seed, program: { spellings } } = like.run!;
    return whenAnswered(() =>
      terms.map((term) => this.#tryAt(term, seed, countFor(term), spellings))
    );
  }

  probe(terms: readonly Expr[]): Promise<Trial[]> {
    return this.#tryAnew(terms, PROBE_SEEDS);
  }

  /** The same term, going wrong in the same way with the least data. */
  async withLeastData(trial: Trial): Promise<Trial> {
    const { term, run } = trial;
    // Each try of a program that hangs takes seconds.
    for (const program of kindOf(trial) === "hangs" ? [] : run!.program.smaller()) {
      const [other] = await whenAnswered(() => [this.#ask(term, { ...run!, program })]);
      if (isAlike(trial, other)) return await this.withLeastData(other);
    }
    return trial;
  }

  /** The seeds are taken before any answer comes, so that they do not depend on timing. */
  #tryAnew(terms: readonly Expr[], count: number): Promise<Trial[]> {
    const first = this.#nextSeed;
    this.#nextSeed += count * terms.length;
    return whenAnswered(() => terms.map((term, i) => this.#tryAt(term, first + count * i, count)));
  }

  /** The first bad trial among those at some seeds in a row, or else any that was answered. */
  async #tryAt(
    term: Expr,
    first: number,
    count: number,
    spellings?: readonly string[],
  ): Promise<Trial> {
    const sorted = sortedRule(this.domain, new Instance(term, term)).lhs;
    const runs = Array.from({ length: count }, (_, i) => first + i).flatMap((seed) => {
      const program = this.programs.of(sorted, seed, this.#dialect, spellings);
      return program ? [{ seed, program, frame: this.#frameOf(program) }] : [];
    });
    const trials = await Promise.all(runs.map((run) => this.#ask(term, run)));
    const declined = trials.filter(isDeclined).length;
    const result = declined < trials.length ? term : undefined;
    return { ...trials.find(isBad) ?? { term, result }, runs: { sent: trials.length, declined } };
  }

  #frameOf({ frame }: WholeProgram): Expr | undefined {
    if (frame === undefined) return undefined;
    return this.#frames.getOrInsertComputed(frame, () => this.domain.resolve([asTerm(frame)])[0]);
  }

  async #ask(term: Expr, run: Run): Promise<Trial> {
    let given: Answer | string | undefined;
    try {
      given = await this.engine.run(run.program.request);
    } catch (error) {
      return { term, run, failure: failureOf(error) };
    }
    if (given === undefined || (typeof given === "string" && given.trim() === "")) return { term };
    const trial = attempt(() => judged(term, run, objectOf(given)));
    if (!(trial instanceof InputError)) return trial;
    const text = typeof given === "string" ? `, in ${given.slice(0, LONGEST_QUOTE)}` : "";
    const reason = `its answer cannot be read: ${trial.reason}${text}`;
    return { term, run, failure: new Failure("garbles", reason) };
  }
}

function judged(term: Expr, run: Run, answer: Answer): Trial {
  const { error } = answer;
  if (error === undefined || error === null) {
    return { term, result: term, run: { ...run, mismatch: run.program.judge(answer) } };
  }
  if (typeof error !== "string") throw new InputError('its "error" is no string');
  if (run.program.mayFail) return { term, result: term };
  const words = error.trim().replace(/\s+/g, " ").slice(0, LONGEST_QUOTE);
  return { term, run, failure: new Failure("refuses", `error: ${words}`) };
}

function objectOf(answer: Answer | string): Answer {
  let value: unknown;
  try {
    value = typeof answer === "string" ? JSON.parse(answer) : answer;
  } catch {
    throw new InputError("it is not JSON");
  }
  if (typeof value !== "object" || value === null) throw new InputError("it is no JSON object");
  return value as Answer;
}
