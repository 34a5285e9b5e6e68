/** Adds up the seconds that this thread spends in each phase, for `--profile` and saved runs. */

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

let [waits, unchargedBefore] = [0, 0];

/** The seconds since start-up that were charged to no phase. */
function uncharged(): number {
  return Object.values(spent).reduce((rest, seconds) => rest - seconds, performance.now() / 1000);
}

/**
 * Charges the wait for `promise` to `phase`. Time that other phases use meanwhile is not counted
 * twice: if this thread matches for 2 s while Z3 takes 3 s, "solver" gets 1 s.
 */
export async function timedWait<T>(phase: Phase, promise: Promise<T>): Promise<T> {
  if (waits === 0) unchargedBefore = uncharged();
  waits++;
  try {
    return await promise;
  } finally {
    waits--;
    spent[phase] = (spent[phase] ?? 0) + uncharged() - unchargedBefore;
  }
}

/** Seconds per phase on this thread, counted from an earlier reading if one is given. */
export function phaseTimes(start: PhaseTimes = {}): PhaseTimes {
  const phases = Object.keys(spent) as Phase[];
  return Object.fromEntries(phases.map((phase) => [phase, spent[phase]! - (start[phase] ?? 0)]));
}
