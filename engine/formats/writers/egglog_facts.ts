/** Shortens the facts of a rule. egglog's Python parser takes memory by the square of a program's length. */

/** So that no expression is nested very deeply. */
const LONGEST_INLINED = 300;
const RESULT_NAME = /(?<=[ (])t\d+(?=[ )])/g;

/**
 * Puts each result that one other fact uses in the place of its name. One that `rest` uses keeps its
 * name, since a primitive that fails is an error in an action, and only no match in a fact.
 */
export function inlined(facts: readonly string[], rest: string): string[] {
  const usesIn = (text: string) => text.match(RESULT_NAME) ?? [];
  const uses = Map.groupBy(usesIn(facts.join(" ")), (name) => name);
  const needed = new Set(usesIn(` ${rest} `));
  const expressions = new Map<string, string>();
  const defined = new Set<string>();
  return facts.flatMap((given) => {
    const [, name] = /^\(= (t\d+) \(/.exec(given) ?? [];
    const isDefinition = name !== undefined && !defined.has(name);
    defined.add(name);
    const fact = given.replace(RESULT_NAME, (used) => expressions.get(used) ?? used);
    const isKept = !isDefinition || needed.has(name) || uses.get(name)!.length !== 2 ||
      fact.length > LONGEST_INLINED;
    if (isKept) return [fact];
    expressions.set(name, fact.slice(`(= ${name} `.length, -1));
    return [];
  });
}
