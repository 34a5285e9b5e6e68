/** egg's back-off: a rule with too many matches rests, for twice as long each time. */

import { timed } from "../../support/stopwatch.ts";
import type { Rule } from "../../language/terms/rule.ts";
import type { RuleJoin } from "./joins.ts";
import type { MutableGraph } from "./mutable_graph.ts";

const BAN_LENGTH = 5;

export class Bans {
  readonly #records = new Map<Rule, { times: number; until: number }>();

  /** `matches` is the most that a rule may have before its first ban. */
  constructor(private matches: number) {}

  /** The joins that may not run in this iteration, which counts from 0. */
  *during(iteration: number, graph: MutableGraph, rules: readonly Rule[]): Generator<RuleJoin> {
    graph.store.startStep();
    for (const rule of rules) {
      const { applying, asking } = graph.joinsOf(rule);
      const { times, until } = this.#records.get(rule) ?? { times: 0, until: 0 };
      if (iteration >= until) {
        const most = Math.min(this.matches * 2 ** times, Number.MAX_SAFE_INTEGER - 1);
        // egg counts the matches of the left side, whether or not a condition holds.
        const count = (asking.length > 0 ? asking : applying).reduce(
          (n, { unguarded, guarded }) =>
            unguarded.mayMatch() ? n + timed("match", () => guarded().count(most + 1)) : n,
          0,
        );
        if (count <= most) continue;
        this.#records.set(rule, { times: times + 1, until: iteration + BAN_LENGTH * 2 ** times });
      }
      yield* [...applying, ...asking];
    }
  }

  /** When nothing else changes, brings the next ban to its end. False if there is none. */
  lift(nextIteration: number): boolean {
    const running = [...this.#records.values()].filter(({ until }) => until >= nextIteration);
    const wait = Math.min(...running.map(({ until }) => until - nextIteration));
    for (const record of running) record.until -= wait;
    return running.length > 0;
  }
}
