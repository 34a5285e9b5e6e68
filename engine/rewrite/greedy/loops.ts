/** Shows why greedy rewriting does not come to rest. */

import { type Expr, sameExpr } from "../../language/expr.ts";
import type { Chain, Link } from "../explanations/chain.ts";
import { Endless, type Rewriter } from "./rewriter.ts";

export interface Loop {
  /** `returns`: the chain's last term has its first in it. `grows`: the same rules fire again and again, on ever larger terms. */
  kind: "returns" | "grows" | "unknown";
  chain: Chain;
}

/**
 * A loop that grows must repeat `LEAST_ROUNDS` times to count, and `SHOWN_ROUNDS` of those are
 * shown.
 */
const [SHOWN_ROUNDS, LEAST_ROUNDS] = [2, 20];
const SHOWN_STEPS = 12;

/** For a term on which the rewriter throws `Endless`. */
export function loopFrom(rewriter: Rewriter, term: Expr): Loop {
  const links: Link[] = [];
  try {
    rewriter.rewrite(term, links);
  } catch (error) {
    if (!(error instanceof Endless)) throw error;
    if (error.again !== undefined) {
      return sameExpr(error.again, term)
        ? { kind: "returns", chain: { start: term, links } }
        : loopFrom(rewriter, error.again);
    }
  }
  const period = periodOf(links);
  return {
    kind: period ? "grows" : "unknown",
    chain: {
      start: term,
      links: links.slice(
        0,
        period ? Math.max(3, SHOWN_ROUNDS * period + lead(links, period)) : SHOWN_STEPS,
      ),
    },
  };
}

/** The length of the sequence of rules that the later steps repeat, with a larger term each time. */
function periodOf(links: Link[]): number | undefined {
  for (let period = 1; period * LEAST_ROUNDS <= links.length; period++) {
    if (lead(links, period) > links.length / 2) continue;
    const sizes = [3, 2, 1].map((rounds) => links.at(-rounds * period)!.term.atoms);
    if (sizes[0] < sizes[1] && sizes[1] < sizes[2]) return period;
  }
}

/** How many steps come before the repeating starts. */
function lead(links: Link[], period: number): number {
  return 1 +
    links.findLastIndex((link, i) =>
      i + period < links.length && link.reason !== links[i + period].reason
    );
}
