/** Reads and writes the rows of a run file. Terms are text here. */

import { type Database, RunFileError } from "./run_file.ts";

export type Cell = string | number | bigint | Uint8Array | null;

export interface RunRow {
  domain: string;
  recipe: string | null;
  status: "running" | "partial" | "complete";
  settings: string;
  language: string;
  version: string;
  /** JSON: what `explore` covered. */
  coverage?: string | null;
}

export interface StageRow {
  id: number;
  name: string;
  kind: string;
  terms: number;
  classes: number;
  stop: string | null;
  iteration_limit: number;
  node_limit: number;
  match_limit: number;
  seconds: number;
  phases: string;
  inputs: string;
  /** JSON: what the stage's job keeps besides. */
  note: string | null;
}

export interface EGraphRow {
  id: number;
  stage: number;
  role: string;
  nodes: number;
  classes: number;
  stop: string | null;
  iterations: number | null;
  peak_nodes: number | null;
}

/** `sorts` is JSON: the variables that the text pins, each with its sort. */
export interface RuleText {
  lhs: string;
  rhs: string;
  condition: string | null;
  sorts: string | null;
}

export interface CandidateRow extends RuleText {
  stage: number;
  fate: string;
  after: string | null;
  verdict: string | null;
}

export interface RuleRow extends RuleText {
  key: string;
  stage: number | null;
  how: string | null;
}

/** The tables that hold many rows, with the columns that callers give. */
interface BulkRows {
  workload: [stage: number, id: number, term: string];
  eclass: [
    egraph: number,
    id: number,
    best: string | null,
    size: number | null,
    sort: string | null,
  ];
  enode: [egraph: number, eclass: number, op: string, children: string];
  merge: [egraph: number, id: number, leader: number];
  seed: [egraph: number, term: number, eclass: number];
}

const ROWS_AT_ONCE = 64;

export class RunTables {
  constructor(private db: Database.Database) {}

  transaction(work: () => void): void {
    this.db.transaction(work).immediate();
  }

  insert(table: "run", row: RunRow): number;
  insert(table: "stage", row: StageRow): number;
  insert(table: "egraph", row: Omit<EGraphRow, "id">): number;
  insert(table: string, row: object): number {
    const columns = Object.keys(row);
    const sql = `INSERT INTO ${table} (${columns}) VALUES (${columns.map((c) => `:${c}`)})`;
    return Number(this.db.prepare(sql).run(row).lastInsertRowid);
  }

  /** A row whose key is there already is passed over. */
  append<Table extends keyof BulkRows>(table: Table, rows: BulkRows[Table][]): void {
    const prepare = (count: number) => {
      const values = Array(count).fill(`(${rows[0].map(() => "?")})`);
      return this.db.prepare(`INSERT OR IGNORE INTO ${table} VALUES ${values}`);
    };
    let statement: Database.Statement | undefined;
    for (let start = 0; start < rows.length; start += ROWS_AT_ONCE) {
      const some = rows.slice(start, start + ROWS_AT_ONCE);
      if (!statement || some.length < ROWS_AT_ONCE) statement = prepare(some.length);
      statement.run(([] as unknown[]).concat(...some));
    }
  }

  /** The same, for the tables of rules, which number their rows. */
  appendRules(table: "candidate", rows: CandidateRow[]): void;
  appendRules(table: "rule", rows: RuleRow[]): void;
  appendRules(table: "prior", rows: (RuleText & { key: string })[]): void;
  appendRules(table: string, rows: object[]): void {
    if (rows.length === 0) return;
    const columns = Object.keys(rows[0]);
    const statement = this.db.prepare(
      `INSERT OR IGNORE INTO ${table} (${columns}) VALUES (${columns.map((c) => `:${c}`)})`,
    );
    for (const row of rows) statement.run(row);
  }

  /** Forgets the rules of a stage that was cut short, which is about to run again. */
  dropUnfinished(): void {
    this.db.exec("DELETE FROM rule WHERE stage IS NULL");
  }

  setCoverage(coverage: string): void {
    this.db.prepare("UPDATE run SET coverage = ?").run(coverage);
  }

  setStatus(status: RunRow["status"]): void {
    this.db.prepare("UPDATE run SET status = ?").run(status);
  }

  #all<Row>(sql: string, ...parameters: Cell[]): Row[] {
    return this.db.prepare<Cell[], Row>(sql).all(...parameters);
  }

  run(): RunRow {
    return this.#all<RunRow>("SELECT * FROM run")[0];
  }

  stages(): StageRow[] {
    return this.#all("SELECT * FROM stage ORDER BY id");
  }

  egraphs(): EGraphRow[] {
    return this.#all("SELECT * FROM egraph ORDER BY id");
  }

  candidates(stage?: number): CandidateRow[] {
    return this.#all(
      "SELECT * FROM candidate WHERE stage = coalesce(?, stage) ORDER BY id",
      stage ?? null,
    );
  }

  /** Empties the table of rules, and returns what it held. */
  takeRules(): RuleRow[] {
    const rows = this.#all<RuleRow>(
      "SELECT key, lhs, rhs, condition, sorts, stage, how FROM rule ORDER BY id",
    );
    this.db.exec("DELETE FROM rule");
    return rows;
  }

  rules(): RuleRow[] {
    return this.#all("SELECT * FROM rule ORDER BY id");
  }

  priors(): RuleText[] {
    return this.#all("SELECT * FROM prior ORDER BY id");
  }

  enodes(egraph: number): { eclass: number; op: string; children: string }[] {
    return this.#all("SELECT eclass, op, children FROM enode WHERE egraph = ?", egraph);
  }

  merges(egraph: number): { id: number; leader: number }[] {
    return this.#all("SELECT id, leader FROM merge WHERE egraph = ?", egraph);
  }

  terms(egraph: number): { term: string; eclass: number }[] {
    return this.#all("SELECT term, eclass FROM terms WHERE egraph = ?", egraph);
  }

  /** Runs a user's query. Integers come as `bigint`, so that none is rounded. */
  select(sql: string): { columns: string[]; rows: Iterable<Cell[]> } {
    const statement = this.#prepareOne(sql);
    if (!statement.reader || !statement.readonly) {
      throw new RunFileError("it is open read-only, so only queries can run");
    }
    const columns = statement.columns().map(({ name }) => name);
    return { columns, rows: statement.raw().safeIntegers().iterate() };
  }

  #prepareOne(sql: string): Database.Statement<[], Cell[]> {
    try {
      return this.db.prepare<[], Cell[]>(sql).bind();
    } catch (error) {
      // That is how the driver reports several statements, none, or a missing parameter.
      if (!(error instanceof RangeError || error instanceof TypeError)) throw error;
      throw new RunFileError(`expected one query without parameters: ${error.message}`);
    }
  }
}
