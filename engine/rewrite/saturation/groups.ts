/** Sorts the joins of a list of rules into the groups that a scheduler runs, a step at a time. */

import type { Rule } from "../../language/terms/rule.ts";
import type { RuleJoin } from "./joins.ts";
import type { MutableGraph } from "./mutable_graph.ts";
import { isSaturating } from "./saturating.ts";

/** Rules with one key share their joins, so a join does not know which of them it is run for. */
export interface Member {
  rule: Rule;
  join: RuleJoin;
}

class Groups {
  readonly rules: Rule[] = [];
  /** Empty unless the saturating rules are kept `apart`. */
  readonly saturating: Member[] = [];
  readonly others: Member[] = [];
  /** The joins that add conditions. */
  readonly asking: Member[] = [];
  hasConditions = false;

  constructor(readonly graph: MutableGraph, private apart: boolean) {}

  add(rule: Rule): void {
    const { applying, asking } = this.graph.joinsOf(rule);
    const group = this.apart && isSaturating(this.graph.domain, rule)
      ? this.saturating
      : this.others;
    group.push(...applying.map((join) => ({ rule, join })));
    this.asking.push(...asking.map((join) => ({ rule, join })));
    this.hasConditions ||= rule.condition !== undefined;
    this.rules.push(rule);
  }
}

const latestGroups = () => new WeakMap<readonly Rule[], Map<string, Groups>>();

/**
 * The groups for a list of rules. They are cached, and extended when the list has grown, because
 * selection runs one growing list on thousands of e-graphs.
 */
export function groupsOf(graph: MutableGraph, rules: readonly Rule[], apart: boolean): Groups {
  const known = graph.domain.once(latestGroups).getOrInsertComputed(rules, () => new Map());
  const key = `${apart} ${graph.marking.isSymbolic} ${graph.marking.tracksValues}`;
  let groups = known.get(key);
  if (groups?.graph !== graph || groups.rules.some((rule, i) => rule !== rules[i])) {
    groups = new Groups(graph, apart);
    known.set(key, groups);
  }
  for (const rule of rules.slice(groups.rules.length)) groups.add(rule);
  return groups;
}
