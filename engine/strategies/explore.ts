/** A strategy that knows no domain: it reads only the signature and the samples. */

import { alphabetOf, type GrammarOptions } from "../dsl/domain_grammar.ts";
import { Bank } from "../exploring/bank.ts";
import { applicationsOf, type Built, termOfBuilt, type Twin } from "../exploring/built.ts";
import { type Coverage, coverageOf } from "../exploring/coverage.ts";
import { type Alphabet, Enumerator } from "../exploring/enumerator.ts";
import { functionTwins } from "../exploring/functions.ts";
import { identityOf, inOrderOfPromise, lawOf } from "../exploring/laws.ts";
import { priced } from "../exploring/prices.ts";
import { freeAtomsOf, ruleBetween } from "../language/instances.ts";
import { InputError } from "../support/errors.ts";
import { showTerm } from "../terms/term.ts";
import { type Judge, judgeAll, judgeWithin } from "./judging.ts";
import type { StrategyOptions } from "./steps.ts";

export interface ExploreOptions extends GrammarOptions, Pick<StrategyOptions, "keep"> {
  /** How much work to do. A unit pays for 800 terms, and for one rule or fifty idle candidates. */
  budget?: number;
  /** Judges every law between terms of up to so many atoms, in place of the best within a budget. */
  atoms?: number;
}

const TERMS_PER_UNIT = 800;
/** So many take about a gigabyte. */
const MOST_TERMS = 2_000_000;
const MOST_OPERATIONS = 5;
const RETRIES = 3;

export function usualBudget({ operators }: Alphabet): number {
  return Math.max(120, Math.min(720, 32 * new Set(operators.map(({ name }) => name)).size));
}

export async function exploreWith(
  host: Judge,
  options: ExploreOptions,
  onCoverage: (coverage: Coverage) => void,
): Promise<void> {
  const { domain } = host;
  if (!domain.evaluates) {
    throw new InputError(`domain ${domain.name} has no evaluator: use fast-forwarding`);
  }
  const plain = alphabetOf(domain, options);
  if (options.atoms !== undefined) return await exploreAll(host, plain, options.atoms, onCoverage);

  const { budget = usualBudget(plain) } = options;
  const allowance = Math.min(MOST_TERMS, TERMS_PER_UNIT * budget);
  const alphabet = await host.prepare("small terms", () => priced(domain, plain));
  const { caps, twins } = await host.prepare("terms", () => {
    const bank = new Bank(domain, alphabet.variables);
    return {
      caps: new Enumerator(bank, alphabet).spend(allowance, MOST_OPERATIONS),
      twins: bank.twins,
    };
  });
  const identities = await host.prepare(
    "functions",
    () => functionTwins(domain, alphabet, allowance),
  );

  // Where the budget is enough for every law between small terms, none of those is passed over.
  const isOurs = ({ head, args }: Built): boolean =>
    typeof head === "string"
      ? [...plain.constants, ...plain.variables].includes(head)
      : args.every(isOurs);
  const small = twins.filter(({ later }) => applicationsOf(later) <= 2 && isOurs(later));
  const first = new Set(small.length <= budget * 0.75 ? small : []);
  const laws = [
    ...inOrderOfPromise([...first].map((twin) => lawOf(twin, alphabet))),
    ...inOrderOfPromise([
      ...twins.filter((twin) => !first.has(twin)).map((twin) => lawOf(twin, alphabet)),
      ...identities.map((twin) => identityOf(twin, alphabet)),
    ]),
  ];
  const proposals = laws.values().map(({ directions }) =>
    directions.map((sides) => sides.map(termOfBuilt))
  );
  onCoverage(
    coverageOf(domain, alphabet, caps, laws.length, await judgeWithin(host, budget, proposals)),
  );
}

/** Size by size, with every direction of every law. */
async function exploreAll(
  host: Judge,
  alphabet: Alphabet,
  atoms: number,
  onCoverage: (coverage: Coverage) => void,
): Promise<void> {
  const { domain } = host;
  const [seen, refuted] = [new Set<string>(), new Set<string>()];
  const sidesOf = ({ later, earlier }: Twin) => [later, earlier].map(termOfBuilt);
  const keyOf = (twin: Twin) => ruleBetween(domain, sidesOf(twin))?.key ?? showTerm(sidesOf(twin));
  const start = () =>
    new Enumerator(
      new Bank(domain, alphabet.variables, {
        keepsNarrow: true,
        differ: (twin) => refuted.size > 0 && refuted.has(keyOf(twin)),
      }),
      alphabet,
    );
  let enumerator = start();
  for (let size = 1, built = 1, retries = 0; size <= atoms;) {
    const name = `atoms ${size}${retries > 0 ? `, try ${retries + 1}` : ""}`;
    const twins = await host.prepare(name, () => {
      while (built < size) enumerator.build({ size: ++built, price: 0 });
      // A law between constants matters only if it fits beside an operator and a variable.
      const matters = (twin: Twin) =>
        size + 2 <= atoms || freeAtomsOf(domain, sidesOf(twin)).length > 0;
      return enumerator.bank.twins.splice(0)
        .filter((twin) => matters(twin) && seen.size < seen.add(keyOf(twin)).size);
    });
    const outcomes = await judgeAll(
      host,
      name,
      twins.map(sidesOf).flatMap((sides) => [sides, sides.toReversed()]),
      {},
    );
    const known = refuted.size;
    const keys = new Set(twins.map(keyOf));
    for (const { fate, rule } of outcomes) {
      if (fate === "invalid" && keys.has(rule.key)) refuted.add(rule.key);
    }
    // A false twin has hidden a term, and all that would have been built from it.
    if (refuted.size > known && retries++ < RETRIES) [enumerator, built] = [start(), 1];
    else {
      onCoverage(coverageOf(domain, alphabet, Array(size).fill(Infinity), seen.size, seen.size));
      [size, retries] = [size + 1, 0];
    }
  }
}
