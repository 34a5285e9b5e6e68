/** Signatures such as `Bool ?s ?s -> ?s` and `Vec<?s> Int -> ?s`. */

import type { Sort } from "./sort.ts";
import type { Operator } from "./spec.ts";

/** The names of the sorts in a signature: `Int`, `Int` and `Bool` for `Int Int -> Bool`. */
export function wordsOf(signature: string): string[] {
  return signature.replace("->", " ").trim().split(/\s+/);
}

export const MAX_ARITY = 16;

/**
 * The sorts of each overload of an operator, with the result's last. `?s ?s -> Bool` has one
 * overload for each sort.
 */
export function sortLists(operator: Operator<unknown>, sorts: readonly Sort[]): Sort[][] {
  const lists = shortestLists(operator, sorts);
  if (!operator.variadic || operator.arity === 0) return lists;
  return lists.flatMap((list) =>
    Array.from(
      { length: MAX_ARITY - operator.arity + 1 },
      (_, more) => list.toSpliced(-1, 0, ...Array(more).fill(list.at(-2))),
    )
  );
}

function shortestLists({ signature, arity }: Operator<unknown>, sorts: readonly Sort[]): Sort[][] {
  if (signature === undefined) return [Array(arity + 1).fill(sorts[0])];
  return [signature].flat().flatMap((text) => {
    const open = [...new Set(text.match(SORT_VARIABLE))];
    return product(open.map(() => sorts))
      .map((chosen) =>
        wordsOf(text).map((word) => {
          const name = word.replace(
            SORT_VARIABLE,
            (variable) => chosen[open.indexOf(variable)].name,
          );
          return sorts.find((sort) => sort.name === name);
        })
      )
      .filter((list): list is Sort[] => !list.includes(undefined)).toArray();
  });
}

const SORT_VARIABLE = /\?[^\s<>,-]+/g;

/** Every tuple with one item of each list. The first item changes fastest. */
export function* product<T>(lists: readonly (readonly T[])[]): Generator<T[]> {
  const count = lists.reduce((n, list) => n * list.length, 1);
  for (let n = 0; n < count; n++) {
    const tuple = new Array<T>(lists.length);
    for (let i = 0, rest = n; i < lists.length; i++) {
      tuple[i] = lists[i][rest % lists[i].length];
      rest = Math.floor(rest / lists[i].length);
    }
    yield tuple;
  }
}
