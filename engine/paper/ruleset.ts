/**
 * Rulesets: ordered sets of the rules of one domain. Like the paper's workloads and e-graphs they are
 * immutable, and a program in them goes from terms to rules:
 *
 *     const egraph = Workload.of("a (& a a)").toEGraph(bool);
 *     const rules = await egraph.findCandidates().minimize(); // (& ?a ?a) <=> ?a
 */

import { readRules } from "../formats/read_rules.ts";
import type { Domain } from "../language/domain.ts";
import { showRules } from "../language/terms/equations.ts";
import type { Rule } from "../language/terms/rule.ts";
import { derive, type DeriveOptions } from "../rewrite/saturation/derive.ts";
import { withCheckpoints } from "../support/checkpoint.ts";
import { writeAtomically } from "../support/files.ts";
import { Source } from "../support/source.ts";
import { minimize, type MinimizeOptions } from "./minimize.ts";

export class Ruleset implements Iterable<Rule> {
  readonly #rules = new Map<string, Rule>();

  /** Of rules that differ only in their variables' names, the first is kept. */
  constructor(readonly domain: Domain, rules: Iterable<Rule> = []) {
    for (const rule of rules) {
      if (!this.#rules.has(rule.key)) this.#rules.set(rule.key, rule);
    }
  }

  /** Parses rules such as `"(+ ?a 0) <=> ?a"`. */
  static of(domain: Domain, ...texts: string[]): Ruleset {
    return Ruleset.#read(domain, texts.map((text) => new Source(text)));
  }

  /** Reads rule text, our JSON, egg's macros or Herbie's `define-rules`. */
  static fromFile(domain: Domain, path: string): Ruleset {
    return Ruleset.#read(domain, [Source.read(path)]);
  }

  static #read(domain: Domain, sources: Source[]): Ruleset {
    const entries = sources.flatMap((source) => readRules(source, domain));
    return new Ruleset(domain, entries.map(({ rule }) => rule));
  }

  /** Counts directions: `<=>` is two rules. */
  get size(): number {
    return this.#rules.size;
  }

  [Symbol.iterator](): Iterator<Rule> {
    return this.#rules.values();
  }

  has(rule: Rule): boolean {
    return this.#rules.has(rule.key);
  }

  union(...others: Iterable<Rule>[]): Ruleset {
    return new Ruleset(this.domain, [this, ...others].flatMap((rules) => [...rules]));
  }

  filter(keep: (rule: Rule) => boolean): Ruleset {
    const kept = [...this].filter((rule) => {
      const answer: unknown = keep(rule);
      // A promise is truthy, so `filter(isValid)` would keep every false rule.
      if (answer instanceof Promise) throw new TypeError("filter cannot wait: use partition");
      return answer;
    });
    return new Ruleset(this.domain, kept);
  }

  /** The rules that pass the test, and the others. */
  async partition(test: (rule: Rule) => boolean | Promise<boolean>): Promise<[Ruleset, Ruleset]> {
    const [passed, failed]: Rule[][] = [[], []];
    for (const rule of this) (await test(rule) ? passed : failed).push(rule);
    return [new Ruleset(this.domain, passed), new Ruleset(this.domain, failed)];
  }

  /**
   * A valid subset from which, together with `prior`, every other valid rule follows, and from which
   * none can be dropped. With `quick` or `confirm: false` it is only small, and is found much faster.
   */
  async minimize(prior: Iterable<Rule> = [], options: MinimizeOptions = {}): Promise<Ruleset> {
    const { domain } = this;
    const { onProgress } = options;
    const work = () => minimize(this, [...prior], options);
    const report = (done?: number, total?: number) => total && onProgress!(done!, total);
    return new Ruleset(domain, await (onProgress ? withCheckpoints(report, work) : work()));
  }

  canDerive(rule: Rule, options: DeriveOptions = {}): boolean {
    return derive(this, rule, options).derived;
  }

  toFile(path: string): void {
    writeAtomically(path, this.toString());
  }

  /** One rule a line, with `<=>` for a rule and its reverse. */
  toString(): string {
    return showRules(this);
  }
}
