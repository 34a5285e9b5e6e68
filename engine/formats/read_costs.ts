/** Reads costs: from lines such as `mul 3` and `literal -128..127 1`, or from the `:cost` of an egglog program's constructors. */

import { Costs } from "../language/costs.ts";
import type { Domain } from "../language/domain.ts";
import { headOf, Reader } from "../language/terms/syntax.ts";
import type { Source } from "../support/source.ts";
import type { LeafKind } from "./names/lines.ts";
import { Names } from "./names.ts";
import { declarationsOf } from "./readers/egglog_declarations.ts";
import { isPrimitiveSort, leafKindOf } from "./readers/egglog_scope.ts";
import { usualNames } from "./vocabulary.ts";

const LINE = /^("[^"]+"|\S+?)(?:\s*[=:,;]\s*|\s+)(\S+)$/;
const RANGE = /^literals?\s+(\S*?)\s*\.\.\s*([^\s=:,;]*)(?:\s*[=:,;]\s*|\s+)(\S+)$/;
/** One cost in a file. A `leaf` is for all literals, or all variables. */
interface Given {
  offset: number;
  name: string;
  leaf?: LeafKind;
  /** The literals that it is for, if not all. */
  range?: { from: number; to: number };
  cost: string;
}

export function readCosts(source: Source, domain: Domain, names: Names = new Names(domain)): Costs {
  const isEgglog = /\.egg$/i.test(source.name) || /^\s*\((datatype|constructor)/m.test(source.text);
  const operators = new Map<string, number>();
  const leaves: Partial<Record<LeafKind, number>> = {};
  const ranges: { from: number; to: number; cost: number }[] = [];
  const usual = usualNames(domain, isEgglog ? "egglog" : "text");
  const given = isEgglog ? inEgglog(source, names) : inLines(source, domain);
  for (const { offset, name, leaf, range, cost } of given) {
    if (!/^\d{1,9}$/.test(cost)) {
      throw source.error(offset, `a cost is a whole number from 0 to 999999999, and not ${cost}`);
    }
    if (range) {
      ranges.push({ ...range, cost: Number(cost) });
      continue;
    }
    if (leaf) {
      // A program may have several constructors of literals, and its first is the usual one.
      leaves[leaf] ??= Number(cost);
      continue;
    }
    const renamed = names.rename(name, 2);
    const own = [renamed, usual(name, 2), domain.unalias(renamed, 1), domain.unalias(renamed, 2)]
      .find((own) => own && domain.hasOperator(own));
    if (!own && isEgglog && cost === "1") continue;
    if (!own) throw source.error(offset, domain.misuse(name, 0));
    if (!isEgglog && operators.has(own)) throw source.error(offset, `${name} has a cost already`);
    operators.getOrInsert(own, Number(cost));
  }
  return new Costs({
    operators: Object.fromEntries(operators),
    ...leaves,
    ...ranges.length > 0 && { ranges },
  });
}

function* inLines(source: Source, domain: Domain): Generator<Given> {
  for (const { 0: line, index } of source.text.matchAll(/^.*$/gm)) {
    const text = line.replace(/[\u200b-\u200f\u2060]/g, " ").replace(/(^|\s)(#|;|\/\/).*/, "")
      .trim();
    if (text === "") continue;
    const offset = index + line.search(/\S/);
    const ranged = RANGE.exec(text);
    if (ranged) {
      const [from, to] = ranged.slice(1, 3).map((bound) => bound === "" ? NaN : Number(bound));
      if (!(from <= to)) {
        throw source.error(
          offset,
          `expected two numbers, the lower first, as in "literal -128..127 1"`,
        );
      }
      yield { offset, name: "literal", range: { from, to }, cost: ranged[3] };
      continue;
    }
    // A name may have "=" in it, so two words are a name and a cost whatever they hold.
    const [, quoted, cost] = /^(\S*[^\s:,;])\s+(\S+)$/.exec(text) ?? LINE.exec(text) ?? [];
    if (cost === undefined) {
      throw source.error(offset, `expected an operator and its cost, as in "mul 3"`);
    }
    const name = quoted.replace(/^"(.*)"$/, "$1");
    const [, leaf] = !domain.hasOperator(name) && /^(literal|variable)s?$/.exec(name) || [];
    yield { offset, name, cost, leaf: leaf as LeafKind | undefined };
  }
}

function inEgglog(source: Source, names: Names): Given[] {
  const declarations = new Reader(source, "egglog").readAll().flatMap(declarationsOf);
  return declarations.filter(({ command }) => command === "constructor").map(
    ({ name, offset, takes, options }) => {
      const at = options.findIndex((word) => headOf(word) === ":cost");
      const cost = at < 0 ? "1" : headOf(options[at + 1]) ?? "nothing";
      const leaf = isPrimitiveSort(takes[0]) ? leafKindOf(names, name) : undefined;
      return { offset, name, cost, leaf };
    },
  );
}
