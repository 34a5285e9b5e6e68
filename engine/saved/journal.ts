/** Saves runs and e-graphs, and picks an interrupted run up again. */

import { closeAfterWriting, type Database, WriteLock } from "../../storage/run_file.ts";
import { type RunRow, RunTables } from "../../storage/run_tables.ts";
import type { EGraph } from "../dsl/egraph.ts";
import type { Rule } from "../dsl/rule.ts";
import { type Outcome, Ruleset } from "../dsl/ruleset.ts";
import type { Domain } from "../language/domain.ts";
import type { Journal, RunResult, Stage, StagePlan } from "../strategies/run.ts";
import { InputError } from "../support/errors.ts";
import { timed } from "../support/stopwatch.ts";
import { VERSION } from "../support/version.ts";
import { measure, showTerm, type Term } from "../terms/term.ts";
import { naming, RunReader } from "./run_reader.ts";

export interface RunFileOptions {
  /** The recipe's name. */
  recipe?: string;
  /** Whatever else must be the same for a run to be resumed, by name. */
  settings?: Record<string, string>;
  /** What to do if the file holds a run already. The default is to refuse. */
  ifExists?: "refuse" | "replace" | "resume";
}

const sides = ({ lhs, rhs }: Rule) => [showTerm(lhs), showTerm(rhs)] as const;

/** Writes the rows of an e-graph; `terms` numbers the workload of its stage. */
type Sketch = (tables: RunTables, stage: number, terms: Map<Term, number>) => void;

function sketchOf(role: string, egraph: EGraph): Sketch {
  const { nodes, leaders, terms } = egraph.snapshot();
  const best = [...egraph.representatives()].sort(([a], [b]) => a - b);
  const { stop = null, iterations = null, nodes: peak_nodes = null } = egraph.report ?? {};
  const row = { role, nodes: nodes.length, classes: best.length, stop, iterations, peak_nodes };
  return (tables, stage, numbers) => {
    const g = tables.insert("egraph", { ...row, stage });
    tables.append(
      "eclass",
      best.map(([id, term]) => [g, id, showTerm(term), measure("atoms", term)]),
    );
    tables.append(
      "enode",
      nodes.map(({ eclass, op, children }) => [g, eclass, op, `[${children}]`]),
    );
    tables.append("merge", Array.from(leaders, ([id, leader]) => [g, id, leader]));
    tables.append("seed", terms.map(([term, eclass]) => [g, numbers.get(term)!, eclass]));
  };
}

function writeGraphs(tables: RunTables, stage: number, terms: readonly Term[], sketches: Sketch[]) {
  tables.append("workload", terms.map((term, i) => [stage, i, showTerm(term)]));
  const numbers = new Map(terms.map((term, i) => [term, i]));
  for (const sketch of sketches) sketch(tables, stage, numbers);
}

function runRow(domain: Domain, options: RunFileOptions, status: RunRow["status"]): RunRow {
  const language = {
    operators: domain.operators.map(({ name, arity }) => [name, arity]),
    constants: domain.spec.constants ?? [],
  };
  return {
    domain: domain.name,
    recipe: options.recipe ?? null,
    status,
    settings: JSON.stringify(options.settings ?? {}),
    language: JSON.stringify(language),
    version: VERSION,
  };
}

/** Refuses a file that is not ours to use. Returns its run, if there is one. */
function existingRun(path: string, lock: WriteLock, advice?: string): RunRow | undefined {
  if (!lock.hasRun) return undefined;
  using saved = new RunReader(path);
  if (advice) throw new InputError(`${path}: it holds a run already; ${advice}`);
  return saved.tables.run();
}

/** Saves an e-graph in a file of its own, with the views of a run file. */
export function saveEGraph(egraph: EGraph, path: string, { force = false } = {}): void {
  naming(path, () => {
    using lock = new WriteLock(path);
    existingRun(path, lock, force ? undefined : "force replaces it");
    lock.create((db) => {
      const tables = new RunTables(db);
      tables.insert("run", runRow(egraph.domain, {}, "complete"));
      const terms = egraph.snapshot().terms.map(([term]) => term);
      writeGraphs(tables, 0, terms, [sketchOf("saved", egraph)]);
    });
  });
}

/** A file that takes each finished stage of a run, in one transaction. */
export class RunFile implements Journal, Disposable {
  readonly #cleanup: DisposableStack;
  readonly #tables: RunTables;
  readonly #saved: Map<number, [Stage, inputs: string]>;
  #sketches: Sketch[] = [];

  constructor(private path: string, domain: Domain, options: RunFileOptions = {}) {
    const { ifExists = "refuse" } = options;
    using cleanup = new DisposableStack();
    const lock = cleanup.use(naming(path, () => new WriteLock(path)));
    const advice = "--resume continues it, and --force replaces it";
    const old = existingRun(path, lock, ifExists === "refuse" ? advice : undefined);
    const row = runRow(domain, options, "running");
    if (old && ifExists === "resume") this.#checkSame(old, row);
    else naming(path, () => lock.create((db) => new RunTables(db).insert("run", row)));
    {
      using saved = new RunReader(path);
      this.#saved = new Map(
        saved.tables.stages().map(({ id, inputs }) => {
          const stage = saved.stage(id);
          const chosen = stage.outcomes.filter(({ fate }) => fate === "chosen");
          const rules = new Ruleset(domain, chosen.map(({ rule }) => rule));
          return [id, [{ ...stage, rules, resumed: true }, inputs]];
        }),
      );
    }
    const db: Database.Database = cleanup.adopt(naming(path, () => lock.open()), closeAfterWriting);
    this.#tables = new RunTables(db);
    this.#cleanup = cleanup.move();
  }

  #checkSame(old: RunRow, now: RunRow): void {
    const [before, after] = [old, now].map((row): Record<string, string> => ({
      "Enumo version": row.version,
      "domain": row.domain,
      "recipe": row.recipe,
      ...JSON.parse(row.settings),
    }));
    const differences = Object.keys({ ...before, ...after })
      .filter((name) => before[name] !== after[name])
      .map((name) =>
        `${name} was ${before[name] ?? "not given"}, and is ${after[name] ?? "not given"} now`
      );
    if (differences.length > 0) throw this.#cannotResume(differences.join("; "));
  }

  #cannotResume(reason: string): InputError {
    return new InputError(`${this.path}: cannot resume: ${reason}`);
  }

  recall(plan: StagePlan, inputs: string): Stage | undefined {
    const [stage, savedInputs] = this.#saved.get(plan.number) ?? [];
    if (!stage) return undefined;
    const difference = stage.name !== plan.name
      ? `is "${plan.name}" now`
      : JSON.stringify(stage.limits) !== JSON.stringify(plan.limits)
      ? "has other limits now"
      : savedInputs !== inputs && "has another workload, prior or options now";
    if (difference) {
      throw this.#cannotResume(`stage ${plan.number}, "${stage.name}", ${difference}`);
    }
    return stage;
  }

  sketch(role: string, egraph: EGraph): void {
    this.#sketches.push(timed("save", () => sketchOf(role, egraph)));
  }

  record(stage: Stage, inputs: string, terms: readonly Term[], prior: Iterable<Rule>): void {
    const tables = this.#tables;
    const { number: id, limits } = stage;
    this.#write(() => {
      tables.insert("stage", {
        id,
        name: stage.name,
        kind: stage.kind,
        terms: stage.terms,
        classes: stage.classes,
        stop: stage.stop ?? null,
        iteration_limit: limits.iterations,
        node_limit: limits.nodes,
        match_limit: limits.matches,
        seconds: stage.seconds,
        phases: JSON.stringify(stage.phases),
        inputs,
      });
      writeGraphs(tables, id, terms, this.#sketches.splice(0));
      tables.append(
        "candidate",
        stage.outcomes.map((
          { rule, fate, after, verdict },
        ) => [
          null,
          id,
          ...sides(rule),
          fate,
          after?.toString() ?? null,
          verdict ? JSON.stringify(verdict) : null,
        ]),
      );
      const chosen = stage.outcomes.filter(({ fate }) => fate === "chosen");
      tables.append("rule", chosen.map((o) => [null, o.rule.key, ...sides(o.rule), id, howOf(o)]));
      tables.append("prior", Array.from(prior, (rule) => [null, ...sides(rule)]));
      tables.setStatus("running");
    });
  }

  /** A recipe may return other rules than its stages chose, and then those are the run's. */
  finish({ rules, partial }: RunResult): void {
    const tables = this.#tables;
    this.#write(() => {
      tables.setStatus(partial ? "partial" : "complete");
      if (partial) return;
      const origins = new Map(tables.takeRules().map((row) => [row.key, row]));
      tables.append(
        "rule",
        Array.from(rules, (rule) => {
          const { stage = null, how = null } = origins.get(rule.key) ?? {};
          return [null, rule.key, ...sides(rule), stage, how];
        }),
      );
    });
  }

  #write(work: () => void): void {
    const advice = "; the finished stages are kept, and --resume goes on from them";
    timed("save", () => naming(this.path, () => this.#tables.transaction(work), advice));
  }

  [Symbol.dispose](): void {
    this.#cleanup.dispose();
  }
}

/** How a chosen rule is known to hold. */
function howOf({ verdict }: Pick<Outcome, "verdict">): string {
  return verdict?.status === "valid" ? verdict.how : "tested";
}
