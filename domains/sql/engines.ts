/**
 * SQLite and PostgreSQL read some queries differently. `1 / 0` is NULL in SQLite and an error in
 * PostgreSQL, and NULL sorts first in SQLite and last in PostgreSQL. So an expression or a plan is always
 * evaluated for one engine, and the sides of a rule are compared in each.
 */

export const ENGINES = ["SQLite", "PostgreSQL"] as const;
export type Engine = (typeof ENGINES)[number];

export interface EngineDependent {
  /** False if the engines are sure to agree on this value, so that asking one is enough. */
  varies: boolean;
}

const ONE_ENGINE = ENGINES.slice(0, 1);

export function enginesFor(...values: EngineDependent[]): readonly Engine[] {
  return values.some(({ varies }) => varies) ? ENGINES : ONE_ENGINE;
}

/** The result of a query that the engine has stopped. */
export const ERROR: unique symbol = Symbol("error");

const DIVISION_BY_ZERO = new Error("division by zero");

/** Stops an evaluation, as PostgreSQL stops a query. The nearest `attempt` gives `ERROR`. */
export function raiseError(): never {
  throw DIVISION_BY_ZERO;
}

export function attempt<T>(evaluate: () => T): T | typeof ERROR {
  try {
    return evaluate();
  } catch (error) {
    if (error !== DIVISION_BY_ZERO) throw error;
    return ERROR;
  }
}

/** One text if the engines agree, and else both, as in "null in SQLite but an error in PostgreSQL". */
export function showInEach(value: EngineDependent, show: (engine: Engine) => string): string {
  const [first, second = first] = enginesFor(value).map((engine) => {
    const text = attempt(() => show(engine));
    return text === ERROR ? "an error" : text;
  });
  return first === second ? first : `${first} in SQLite but ${second} in PostgreSQL`;
}
