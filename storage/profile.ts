/** Where the time goes: by phase always, and by statement for whoever asks. */

export type Phase =
  | "enumerate"
  | "match"
  | "apply"
  | "rebuild"
  | "fold"
  | "extract"
  | "samples"
  | "solver"
  | "save";

export type PhaseTimes = Partial<Record<Phase, number>>;

const spent: PhaseTimes = {};
let current: Phase | undefined;
let since = 0;

function switchTo(phase: Phase | undefined): void {
  const now = performance.now();
  if (current) spent[current] = (spent[current] ?? 0) + (now - since) / 1000;
  current = phase;
  since = now;
}

/** Charges `work` to `phase`, less whatever it charges to phases nested inside it. */
export function timed<T>(phase: Phase, work: () => T): T {
  const outer = current;
  switchTo(phase);
  try {
    return work();
  } finally {
    switchTo(outer);
  }
}

/** Charges the wait for `promise` to `phase`. */
export async function timedWait<T>(phase: Phase, promise: Promise<T>): Promise<T> {
  const start = performance.now();
  const result = await promise;
  spent[phase] = (spent[phase] ?? 0) + (performance.now() - start) / 1000;
  return result;
}

/** Seconds per phase on this thread, counted from an earlier reading if one is given. */
export function phaseTimes(start: PhaseTimes = {}): PhaseTimes {
  const phases = Object.keys(spent) as Phase[];
  return Object.fromEntries(phases.map((phase) => [phase, spent[phase]! - (start[phase] ?? 0)]));
}

/** One run of one statement on a working e-graph. */
export interface StatementEvent {
  sql: string;
  /** The rule that the statement serves, if any. */
  rule?: string;
  seconds: number;
  /** SQLite's query plan. Ask during the call: the database may be closed afterwards. */
  plan(): string[];
}

export let statementHook: ((event: StatementEvent) => void) | undefined;

/** Shows `hook` every statement that an e-graph runs on this thread; `undefined` removes it. */
export function onStatement(hook: ((event: StatementEvent) => void) | undefined): void {
  statementHook = hook;
}
