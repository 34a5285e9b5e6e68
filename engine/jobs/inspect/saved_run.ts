/**
 * Opens a run that `stages/journal.ts` has saved, to look into it: with SQL, as a picture or as a
 * web page. It also says why the run lacks a rule such as `(+ (+ ?a 0) 0) ==> ?a`: the stage that
 * dropped it, and how it follows from `(+ ?a 0) ==> ?a`.
 */

import type { Cell } from "../../../storage/run_tables.ts";
import { matchQuery, type TextPattern } from "../../../storage/view_match.ts";
import type { Domain } from "../../language/domain.ts";
import { type Expr, symbolOf } from "../../language/expr.ts";
import { showTerm, type Term } from "../../language/terms/term.ts";
import { InputError, plural } from "../../support/errors.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { neighbourhood, toDot, toSerializedEGraph, toSvg } from "./draw.ts";
import { lookupIn } from "./lookup.ts";
import { reportPage } from "./report.ts";
import { naming, RunReader } from "../../stages/run_reader.ts";
import { explainRule, type Origin } from "./why.ts";

export interface Rows {
  columns: string[];
  /** Integers come as `bigint`, so that none is rounded. */
  rows: Iterable<Cell[]>;
}

export interface DrawOptions {
  /** The default is `dot`. */
  format?: "dot" | "svg" | "json";
  /** Draws around this term, in the last e-graph that has it. */
  root?: Term;
  /** A stage's number or name. */
  stage?: string;
  /** About how many e-nodes to draw; 24 by default. */
  limit?: number;
  /** Whether to draw the e-nodes that have their own class as an argument. */
  loops?: boolean;
}

const RENDERERS = { dot: toDot, svg: toSvg, json: toSerializedEGraph };

export class SavedRun implements Disposable {
  readonly #reader: RunReader;
  /** The queries whose rows have not all been read. SQLite cannot close a file while there is one. */
  readonly #unread = new Set<Iterator<Cell[]>>();

  constructor(readonly path: string) {
    this.#reader = new RunReader(path);
  }

  /** The name of the run's domain, and the settings that it was started with. */
  get about(): { domain: string; settings: Record<string, string> } {
    const { domain, settings } = this.#reader.tables.run();
    return { domain, settings: JSON.parse(settings) };
  }

  /** The run's operators and constants without their meanings, for when its domain is not at hand. */
  language(): Domain {
    return this.#reader.language();
  }

  /** Runs one query, read-only. */
  query(sql: string): Rows {
    const { path } = this;
    const { columns, rows } = naming(path, () => this.#reader.tables.select(sql));
    const source = rows[Symbol.iterator]();
    this.#unread.add(source);
    const next = () => {
      const row = naming(path, () => source.next());
      if (row.done) this.#unread.delete(source);
      return row;
    };
    return { columns, rows: Iterator.from({ next }) };
  }

  /** The query that e-matches a pattern in every e-graph, or in those of one stage. */
  matchQuery(domain: Domain, pattern: Term, stage?: string): string {
    const egraphs = stage === undefined ? undefined : this.#reader.egraphs(stage);
    return matchQuery(
      patternOf(domain.resolve([pattern])[0]),
      egraphs?.map(({ id }) => id),
    );
  }

  /** Where a rule came from, or why it is absent. */
  why(domain: Domain, rule: Rule): Promise<Origin> {
    return explainRule(this.#reader, domain, rule);
  }

  /** A picture of part of an e-graph, and a line on what it shows. */
  async draw(
    domain: Domain,
    options: DrawOptions = {},
  ): Promise<{ picture: string; caption: string }> {
    const { format = "dot", root, stage, limit = 24, loops = false } = options;
    for (const egraph of this.#reader.egraphs(stage).reverse()) {
      const nodes = this.#reader.nodes(egraph.id);
      const start = root === undefined
        ? undefined
        : domain.resolveAll([root]).map(([term]) => lookupIn(nodes)(term)).find((id) =>
          id !== undefined
        );
      if (root !== undefined && start === undefined) continue;
      // With no root, the classes with most e-nodes are where most has happened.
      const starts = start !== undefined ? [start] : [...Map.groupBy(nodes, ({ eclass }) => eclass)]
        .sort(([, a], [, b]) => b.length - a.length).map(([id]) => id);
      const part = neighbourhood(domain, nodes, starts, { limit, loops });
      const looping = part.classes.values().reduce((sum, drawn) => sum + drawn.loops, 0);
      const shown = `${part.classes.size} of ${egraph.classes} e-classes${
        looping > 0 ? `; left out ${plural(looping, "e-node")} that only loop back` : ""
      }`;
      const caption = `e-graph ${egraph.id} (stage ${egraph.stage}, ${egraph.role}): ${shown}`;
      return { picture: await RENDERERS[format](part), caption };
    }
    const what = root === undefined ? "" : ` that holds ${showTerm(root)}`;
    throw new InputError(
      `${this.path}: there is no e-graph${what}${stage ? " in that stage" : ""}`,
    );
  }

  /** One web page that needs no network. */
  report(): string {
    return naming(this.path, () => reportPage(this.#reader));
  }

  [Symbol.dispose](): void {
    for (const rows of this.#unread) rows.return?.();
    this.#reader[Symbol.dispose]();
  }
}

function patternOf(term: Expr): TextPattern {
  if (term.kind === "variable" && term.isPattern) return { variable: term.name };
  return { op: symbolOf(term), children: term.args.map(patternOf) };
}
