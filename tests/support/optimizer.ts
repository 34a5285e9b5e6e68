import { Ruleset, showTerm } from "../../mod.ts";

/** An optimizer that applies rules greedily, with no check of its own. */
export function applying(domain, ...texts) {
  const rules = [...Ruleset.of(domain, ...texts)];
  const matches = (pattern, term, bound) => {
    if (typeof pattern !== "string") {
      return typeof term !== "string" && pattern.length === term.length &&
        pattern.every((part, i) => matches(part, term[i], bound));
    }
    if (!pattern.startsWith("?")) return pattern === term;
    return showTerm(bound[pattern] ??= term) === showTerm(term);
  };
  const filled = (pattern, bound) =>
    typeof pattern === "string" ? bound[pattern] ?? pattern : pattern.map((p) => filled(p, bound));
  return function rewrite(term) {
    if (typeof term === "string") return term;
    const own = [term[0], ...term.slice(1).map(rewrite)];
    for (const { lhs, rhs, consts } of rules) {
      const bound = {};
      const fits = matches(lhs, own, bound) && consts.every((name) => /^-?\d+$/.test(bound[name]));
      if (fits) return rewrite(filled(rhs, bound));
    }
    return own;
  };
}
