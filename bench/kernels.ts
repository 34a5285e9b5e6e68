/** Times one column of `i32` values: by the plain evaluator, by a kernel, and by a loop written by hand. */

import { Lists, type Values } from "../engine/language/evaluate.ts";
import { packed } from "../engine/search/kernels/packed.ts";
import { sampleInputs } from "../engine/language/sampler.ts";
import { type Domain, machine } from "../mod.ts";
import { heading, row } from "./common.ts";

const ROWS = 1024;

/** Nanoseconds for a value, in the best of a few rounds. */
function timeOf(work: () => unknown, repeats: number): number {
  const rounds = Array.from({ length: 7 }, () => {
    const start = performance.now();
    for (let i = 0; i < repeats; i++) work();
    return (performance.now() - start) * 1e6 / repeats / ROWS;
  });
  return Math.min(...rounds);
}

function addByHand(results: Int32Array, a: Int32Array, b: Int32Array): void {
  for (let row = 0; row < results.length; row++) results[row] = a[row] + b[row];
}

export function timeKernels(): void {
  heading(`A column of ${ROWS} sums`, "By", "ns for a value", "Times the loop");
  const lists = new Lists(ROWS);
  const columnsIn = ({ sorts: [sort] }: Domain): Values[] =>
    [0, 1].map((i) =>
      lists.fromValues(sampleInputs([sort, sort], 0, ROWS).map((input) => input[i]), sort)
    );
  const evaluating = (domain: Domain) => {
    const [add, [a, b]] = [domain.operator("add", 2)!, columnsIn(domain)];
    return () => lists.applyToTwo(add, a, b);
  };
  const words = packed(machine(32));
  const [a, b] = columnsIn(words) as Int32Array[];
  const [results, { kernel }] = [new Int32Array(ROWS), words.operator("add", 2)!];
  const times = Object.entries({
    "a loop by hand": timeOf(() => addByHand(results, a, b), 20_000),
    "a loop by hand, into a new column": timeOf(
      () => addByHand(new Int32Array(ROWS), a, b),
      20_000,
    ),
    "the kernel": timeOf(() => kernel!(results, a, b), 20_000),
    "the evaluator, packed, into a new column": timeOf(evaluating(words), 20_000),
    "the evaluator, plain": timeOf(evaluating(machine(32)), 500),
  });
  for (const [name, time] of times) row(name, time.toFixed(2), (time / times[0][1]).toFixed(1));
}
