/** Reads a run file back into terms, rules and e-graphs. */

import {
  type Database,
  isSqliteError,
  openForReading,
  RunFileError,
} from "../../storage/run_file.ts";
import { type EGraphRow, type RuleText, RunTables } from "../../storage/run_tables.ts";
import { defineDomain, type Domain } from "../language/domain.ts";
import type { Operator, SortSpec } from "../language/spec.ts";
import { parseTerm } from "../language/terms/syntax.ts";
import { mapAtoms } from "../language/terms/term.ts";
import { EGraph } from "../paper/egraph.ts";
import type { Outcome } from "../paper/outcome.ts";
import { Rule } from "../language/terms/rule.ts";
import type { ENode } from "../rewrite/saturation/encoding.ts";
import { fileFault, InputError } from "../support/errors.ts";
import type { Stage } from "./stage.ts";

/** Turns what can go wrong with a run file into an error that names it. */
export function naming<T>(path: string, work: () => T, advice = ""): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof RunFileError || isSqliteError(error)) {
      throw new InputError(`${path}: ${error.message}${advice}`);
    }
    if (error instanceof Error && error.message.includes("(os error")) {
      throw new InputError(`${path}: ${fileFault(error)}${advice}`);
    }
    throw error;
  }
}

/** A variable has its marks at its first use, as in `(+ ?c:const:Int ?c)`. */
export function ruleOf({ lhs, rhs, condition, sorts }: RuleText): Rule {
  const pins: Record<string, string> = JSON.parse(sorts ?? "{}");
  const pinned = new Map(Object.entries(pins).map(([name, sort]) => [`${name}:${sort}`, name]));
  const marks = { consts: [] as string[], nonconsts: [] as string[] };
  const unmark = (atom: string) => {
    const [, name, non] = /^(\?.*?):(non)?const(?::|$)/.exec(atom) ?? [];
    if (name === undefined) return pinned.get(atom) ?? atom;
    (non ? marks.nonconsts : marks.consts).push(name);
    return name;
  };
  const read = (text: string) => mapAtoms(parseTerm(text), unmark);
  return new Rule(
    read(lhs),
    read(rhs),
    condition === null ? undefined : read(condition),
    pins,
    marks,
  );
}

/** What a run file says of its domain. Version 1 has no `sorts` and no `truth`. */
interface SavedLanguage {
  operators: [name: string, arity: number, sorts?: string[]][];
  constants: string[];
  /** Some literals of each sort. */
  sorts?: Record<string, string[]>;
  truth?: string;
}

export class RunReader implements Disposable {
  readonly tables: RunTables;
  readonly #db: Database.Database;

  constructor(readonly path: string) {
    this.#db = naming(path, () => openForReading(path));
    // One snapshot for all that follows, though a run may be adding stages.
    this.#db.exec("BEGIN");
    this.tables = new RunTables(this.#db);
  }

  /** The run's operators and constants without their meanings, for when its domain is not at hand. */
  language(): Domain {
    const { domain: name, language } = this.tables.run();
    const saved: SavedLanguage = JSON.parse(language);
    const operators: Record<string, Operator<string>[]> = Object.create(null);
    for (const [op, arity, sorts] of saved.operators) {
      operators[op] ??= [];
      operators[op].push({
        arity,
        signature: sorts && `${sorts.slice(0, -1).join(" ")} -> ${sorts.at(-1)}`,
      });
    }
    /** A sort reads the literals that the run has seen of it, and any number if one of those is. */
    const sortOf = (sort: string, known: string[]): SortSpec<string> => ({
      literal: (text) =>
        known.includes(text) || (/^-?\d/.test(text) && known.some((other) => /^-?\d/.test(other)))
          ? text
          : undefined,
      truth: sort === saved.truth ? (text) => /^(true|1)$/i.test(text) : undefined,
    });
    const sorts = saved.sorts &&
      Object.entries(saved.sorts).map(([sort, known]) => [sort, sortOf(sort, known)]);
    return defineDomain<string>({
      name,
      operators,
      ...sorts ? { sorts: Object.fromEntries(sorts) } : sortOf(name, ["0", ...saved.constants]),
      fastForwarding: { rules: [], exploratory: [], forbidden: [], conditional: true },
    });
  }

  stage(number: number): Omit<Stage, "rules"> {
    const row = this.tables.stages().find(({ id }) => id === number)!;
    const candidates = this.tables.candidates(number);
    const chosen = candidates.filter(({ fate }) => fate === "chosen").map(ruleOf);
    const byText = new Map(chosen.map((rule) => [String(rule), rule]));
    return {
      number,
      name: row.name,
      kind: row.kind as Stage["kind"],
      limits: { iterations: row.iteration_limit, nodes: row.node_limit, matches: row.match_limit },
      terms: row.terms,
      classes: row.classes,
      stop: (row.stop ?? undefined) as Stage["stop"],
      note: row.note === null ? undefined : JSON.parse(row.note),
      seconds: row.seconds,
      phases: JSON.parse(row.phases),
      outcomes: candidates.map((candidate) => ({
        rule: ruleOf(candidate),
        fate: candidate.fate as Outcome["fate"],
        verdict: candidate.verdict === null ? undefined : JSON.parse(candidate.verdict),
        after: candidate.after === null ? undefined : byText.get(candidate.after),
      })),
    };
  }

  /** The e-graphs, of all stages or of the one with that number or name. */
  egraphs(stage?: string): EGraphRow[] {
    if (stage === undefined) return this.tables.egraphs();
    const stages = this.tables.stages();
    const found = stages.find(({ id }) => String(id) === stage) ??
      stages.find(({ name }) => name === stage);
    if (found) return this.tables.egraphs().filter((egraph) => egraph.stage === found.id);
    const known = stages.map(({ id, name }) => `\n    ${id}  ${name}`).join("");
    throw new InputError(
      `${this.path}: there is no stage "${stage}"; the stages are:${known || " none"}`,
    );
  }

  nodes(egraph: number): ENode[] {
    return this.tables.enodes(egraph).map((row) => ({
      ...row,
      children: JSON.parse(row.children),
    }));
  }

  load(domain: Domain, egraph: number): EGraph {
    return EGraph.fromSnapshot(domain, {
      nodes: this.nodes(egraph),
      leaders: new Map(this.tables.merges(egraph).map(({ id, leader }) => [id, leader])),
      terms: this.tables.terms(egraph)
        .map(({ term, eclass }) => [domain.exprOf(parseTerm(term)), eclass]),
    });
  }

  [Symbol.dispose](): void {
    this.#db.close();
  }
}

/** Loads an e-graph from a run file, by its id in the `egraphs` view; the default is the last. */
export function loadEGraph(domain: Domain, path: string, id?: number): EGraph {
  using saved = new RunReader(path);
  const { domain: name } = saved.tables.run();
  if (name !== domain.name) {
    throw new InputError(`${path}: it is of domain ${name}, not ${domain.name}`);
  }
  const found = saved.egraphs().findLast((egraph) => id === undefined || egraph.id === id);
  if (!found) {
    throw new InputError(`${path}: there is no e-graph${id === undefined ? "" : ` ${id}`}`);
  }
  return saved.load(domain, found.id);
}
