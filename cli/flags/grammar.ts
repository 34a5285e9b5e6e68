/** Workloads described by flags instead of code. */

import { Option } from "@commander-js/extra-typings";
import { whole } from "./values.ts";

export const USUAL_ATOMS = 5;

export const opsOption = () =>
  new Option("--ops <list>", `operators to enumerate, as in "+ - min" (default: all)`);
export const constsOption = () =>
  new Option("--consts <list>", `constants to enumerate, as in "0 1" (default: the domain's)`);
export const varsOption = () =>
  new Option("--vars <n>", `how many variables (default: 3)`).argParser(
    whole(1, 26),
  );
export const atomsOption = () =>
  new Option("--atoms <n>", "take every term of up to so many atoms").argParser(
    whole(1, 64),
  );

export const workloadOption = () =>
  new Option("--workload <file>", "take the terms from a file").conflicts([
    "ops",
    "consts",
    "vars",
    "atoms",
  ]);
