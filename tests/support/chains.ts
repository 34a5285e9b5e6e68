/** Replays a chain of steps. It shares no code with the engine, not even the reader of terms. */

import assert from "node:assert/strict";

function parse(text) {
  const tokens = text.match(/[()]|[^\s()]+/g);
  const next = () => {
    const token = tokens.shift();
    if (token !== "(") return token.replace(/:\w+$/, "");
    const items = [];
    while (tokens[0] !== ")") items.push(next());
    tokens.shift();
    return items;
  };
  const terms = [];
  while (tokens.length > 0) terms.push(next());
  return terms;
}

const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

function match(pattern, term, bindings) {
  if (typeof pattern !== "string") {
    return Array.isArray(term) && pattern.length === term.length &&
      pattern.every((part, i) => match(part, term[i], bindings));
  }
  return pattern[0] === "?" ? same(bindings[pattern] ??= term, term) : pattern === term;
}

/** Each pair of subterms outside which the two terms are the same. */
function* differences(a, b) {
  yield [a, b];
  if (!Array.isArray(a) || !Array.isArray(b) || a.length !== b.length) return;
  const places = [...a.keys()].filter((i) => !same(a[i], b[i]));
  if (places.length === 1) yield* differences(a[places[0]], b[places[0]]);
}

/** `fold` gives the literal for a term of constants, and `assumed` are the conditions that were given. */
export function replay(steps, rules, { fold, assumed = [] } = {}) {
  const terms = steps.map(({ term }) => parse(term)[0]);
  const isAssumed = (term) => assumed.some((text) => same(parse(text)[0], term));
  for (let i = 1; i < steps.length; i++) {
    const { rule, direction, conditions = [] } = steps[i];
    const [from, to] = direction === "backward"
      ? [terms[i], terms[i - 1]]
      : [terms[i - 1], terms[i]];
    const fits = ([a, b]) => {
      if (rule === "constant folding") return fold(a) === b;
      if (rule === "assumption") return isAssumed(a) && b === "true";
      const [lhs, , rhs, , condition] = parse(rule);
      const bindings = {};
      const conjuncts = (term) => term[0] === "&&" ? term.slice(1).flatMap(conjuncts) : [term];
      return rules.includes(rule) && match(lhs, a, bindings) && match(rhs, b, bindings) &&
        (condition ? conjuncts(condition) : []).every((part, k) => {
          replay(conditions[k], rules, { fold, assumed });
          const last = conditions[k].at(-1).term;
          return match(part, parse(conditions[k][0].term)[0], bindings) &&
            (last === "true" || assumed.includes(last));
        });
    };
    assert.ok(
      differences(from, to).some(fits),
      `${steps[i - 1].term} to ${steps[i].term} by ${rule}`,
    );
  }
}
