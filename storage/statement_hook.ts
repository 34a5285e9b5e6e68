/** Shows the statements that e-graphs run, to whoever asks. */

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
