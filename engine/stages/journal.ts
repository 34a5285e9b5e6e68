/** Saves runs and e-graphs, and picks an interrupted run up again. */

import { closeAfterWriting, type Database, WriteLock } from "../../storage/run_file.ts";
import { type RuleText, type RunRow, RunTables } from "../../storage/run_tables.ts";
import { ruleFields } from "../formats/write_rules.ts";
import type { Domain } from "../language/domain.ts";
import { type Expr, showExpr } from "../language/expr.ts";
import { writtenTerm } from "../language/instances.ts";
import { refute } from "../language/refuter.ts";
import { showTerm } from "../language/terms/term.ts";
import type { EGraph } from "../paper/egraph.ts";
import { chosenAmong, howOf } from "../paper/outcome.ts";
import type { Rule } from "../language/terms/rule.ts";
import { Ruleset } from "../paper/ruleset.ts";
import { InputError } from "../support/errors.ts";
import { timed } from "../support/stopwatch.ts";
import { VERSION } from "../support/version.ts";
import { naming, RunReader } from "./run_reader.ts";
import type { Stage, StagePlan } from "./stage.ts";
import type { Journal, RunResult } from "./stages.ts";

interface RunFileOptions {
  /** The recipe's name. */
  recipe?: string;
  /** Whatever else must be the same for a run to be resumed, by name. */
  settings?: Record<string, string>;
  /** What to do if the file holds a run already. The default is to refuse. */
  ifExists?: "refuse" | "replace" | "resume";
}

function textOf(rule: Rule): RuleText {
  const { lhs, rhs, condition = null } = ruleFields(rule);
  return {
    lhs,
    rhs,
    condition,
    sorts: Object.keys(rule.sorts).length > 0 ? JSON.stringify(rule.sorts) : null,
  };
}

function keyedText(rule: Rule): RuleText & { key: string } {
  return { key: rule.key, ...textOf(rule) };
}

/** Writes the rows of an e-graph; `terms` numbers the workload of its stage. */
type GraphWriter = (tables: RunTables, stage: number, terms: Map<Expr, number>) => void;

/** Reads the e-graph now, since it changes or closes before its stage is saved. */
function writerOf(role: string, egraph: EGraph): GraphWriter {
  const { nodes, leaders, terms } = egraph.snapshot();
  const { domain } = egraph;
  const best = [...egraph.smallest()].sort(([a], [b]) => a - b);
  const show = (term: Expr) => showTerm(writtenTerm(domain, term));
  const sortOf = ({ sort }: Expr) => domain.spec.sorts ? sort.name : null;
  const { stop = null, iterations = null, nodes: peak_nodes = null } = egraph.report ?? {};
  const row = { role, nodes: nodes.length, classes: best.length, stop, iterations, peak_nodes };
  return (tables, stage, numbers) => {
    const g = tables.insert("egraph", { ...row, stage });
    tables.append(
      "eclass",
      best.map(([id, { term, cost }]) => [g, id, show(term), cost, sortOf(term)]),
    );
    tables.append(
      "enode",
      nodes.map(({ eclass, op, children }) => [g, eclass, op, `[${children}]`]),
    );
    tables.append("merge", Array.from(leaders, ([id, leader]) => [g, id, leader]));
    tables.append("seed", terms.map(([term, eclass]) => [g, numbers.get(term)!, eclass]));
  };
}

function writeGraphs(
  tables: RunTables,
  stage: number,
  terms: readonly Expr[],
  graphs: GraphWriter[],
) {
  tables.append("workload", terms.map((term, i) => [stage, i, showExpr(term)]));
  const numbers = new Map(terms.map((term, i) => [term, i]));
  for (const write of graphs) write(tables, stage, numbers);
}

function runRow(domain: Domain, options: RunFileOptions, status: RunRow["status"]): RunRow {
  const language = {
    operators: domain.operators.map(({ name, arity, takes, gives }) => {
      const sorts = [...takes, gives].map((sort) => sort.name);
      return domain.spec.sorts ? [name, arity, sorts] : [name, arity];
    }),
    sorts: domain.spec.sorts &&
      Object.fromEntries(
        domain.sorts.map((sort) => [
          sort.name,
          sort.corners.slice(0, 16).flatMap((value) => sort.spelling(value) ?? []),
        ]),
      ),
    truth: domain.truthSort?.name,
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

/**
 * The run that the file holds, if any. Throws if it is no run file, or if it has a run and `advice`
 * is given.
 */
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
      writeGraphs(tables, 0, terms, [writerOf("saved", egraph)]);
    });
  });
}

/** A file that takes each finished stage of a run, in one transaction. */
export class RunFile implements Journal, Disposable {
  readonly #cleanup: DisposableStack;
  readonly #tables: RunTables;
  readonly #saved: Map<number, [Stage, inputs: string]>;
  readonly #isOlder: boolean;
  #graphs: GraphWriter[] = [];

  constructor(private path: string, domain: Domain, options: RunFileOptions = {}) {
    const { ifExists = "refuse" } = options;
    using cleanup = new DisposableStack();
    const lock = cleanup.use(naming(path, () => new WriteLock(path)));
    const advice = "--resume continues it, and --force replaces it";
    const old = existingRun(path, lock, ifExists === "refuse" ? advice : undefined);
    const row = runRow(domain, options, "running");
    this.#isOlder = old?.version !== VERSION;
    if (old && ifExists === "resume") this.#checkSame(old, row);
    else naming(path, () => lock.create((db) => new RunTables(db).insert("run", row)));
    {
      using saved = new RunReader(path);
      this.#saved = new Map(
        saved.tables.stages().map(({ id, inputs }) => {
          const stage = saved.stage(id);
          const chosen = chosenAmong(stage.outcomes);
          // A rule that an older release took as proved may be false, so each is tested again.
          const wrong = this.#isOlder && chosen.find((rule) => refute(domain, rule));
          if (wrong) throw this.#cannotResume(`its rule ${wrong} is false`);
          const rules = new Ruleset(domain, chosen);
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

  /**
   * An older release may have cut the same work into other stages. Those stay, and new ones follow
   * them.
   */
  outdated(plan: StagePlan, inputs: string): Stage | undefined {
    const differs = this.#isOlder && this.#difference(plan, inputs);
    return differs ? this.#saved.get(plan.number)![0] : undefined;
  }

  recall(plan: StagePlan, inputs: string): Stage | undefined {
    const [stage] = this.#saved.get(plan.number) ?? [];
    const difference = this.#difference(plan, inputs);
    if (difference) {
      throw this.#cannotResume(`stage ${plan.number}, "${stage!.name}", ${difference}`);
    }
    return stage;
  }

  /** How a stage differs from the saved one of its number, if there is one. */
  #difference(plan: StagePlan, inputs: string): string | undefined {
    const [stage, savedInputs] = this.#saved.get(plan.number) ?? [];
    if (!stage) return undefined;
    if (stage.name !== plan.name) return `is "${plan.name}" now`;
    if (stage.kind !== plan.kind) return "is of another kind now";
    if (JSON.stringify(stage.limits) !== JSON.stringify(plan.limits)) return "has other limits now";
    if (savedInputs !== inputs) return "has another workload, prior or options now";
  }

  addEGraph(role: string, egraph: EGraph): void {
    this.#graphs.push(timed("save", () => writerOf(role, egraph)));
  }

  record(stage: Stage, inputs: string, terms: readonly Expr[], prior: Iterable<Rule>): void {
    const tables = this.#tables;
    const { number: id, limits } = stage;
    this.#write(() => {
      tables.dropUnfinished();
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
        note: JSON.stringify(stage.note) ?? null,
      });
      writeGraphs(tables, id, terms, this.#graphs.splice(0));
      tables.appendRules(
        "candidate",
        stage.outcomes.map(({ rule, fate, after, verdict }) => ({
          stage: id,
          ...textOf(rule),
          fate,
          after: after?.toString() ?? null,
          verdict: verdict ? JSON.stringify(verdict) : null,
        })),
      );
      const chosen = stage.outcomes.filter(({ fate }) => fate === "chosen");
      tables.appendRules(
        "rule",
        chosen.map((o) => ({ ...keyedText(o.rule), stage: id, how: howOf(o) })),
      );
      tables.appendRules("prior", Array.from(prior, keyedText));
      tables.setStatus("running");
    });
  }

  /**
   * The run's rules are those that it returned: a recipe may return others than its stages chose,
   * and a stage that was cut short has chosen some too.
   */
  finish({ rules, partial, outcomes, prior, coverage }: RunResult): void {
    const tables = this.#tables;
    const hows = new Map(
      outcomes.filter(({ fate }) => fate === "chosen").map((o) => [o.rule.key, howOf(o)]),
    );
    this.#write(() => {
      tables.setStatus(partial ? "partial" : "complete");
      if (coverage) tables.setCoverage(JSON.stringify(coverage));
      const origins = new Map(tables.takeRules().map((row) => [row.key, row]));
      // A resumed run that is cut short sooner must not lose what the file had.
      const kept = partial
        ? [...origins.values()].filter(({ key, stage }) => stage !== null && !hows.has(key))
        : [];
      const returned = Array.from(rules, (rule) => ({
        ...keyedText(rule),
        stage: origins.get(rule.key)?.stage ?? null,
        how: hows.get(rule.key) ?? null,
      }));
      tables.appendRules("rule", [...returned, ...kept]);
      tables.appendRules("prior", Array.from(prior, keyedText));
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
