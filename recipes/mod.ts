/** The built-in domains by name, each with its recipes. */

import * as domains from "../domains/mod.ts";
import * as bool from "./bool.ts";
import * as bv from "./bv.ts";
import * as cad from "./cad.ts";
import * as exponential from "./exponential.ts";
import { full as fullExponential } from "./full/exponential.ts";
import { full as fullHalide } from "./full/halide.ts";
import { full as fullWasm } from "./full/wasm.ts";
import { fullSql } from "./full/sql.ts";
import { full as fullTrig } from "./full/trig.ts";
import { full as fullInt } from "./full/int.ts";
import { full as fullReal } from "./full/real.ts";
import * as halide from "./halide.ts";
import * as rational from "./rational.ts";
import * as trig from "./trig.ts";
import { MACHINE_WIDTHS } from "../domains/machine.ts";
import type { Domain, Recipe } from "../engine/mod.ts";

export interface Catalogued {
  domain: Domain;
  /** The first is the default. */
  recipes: Record<string, Recipe>;
}

/** The recipe that every domain with an evaluator has. */
export const exploring: Recipe = async (run) => void await run.explore();

const CATALOGUE: Catalogued[] = [
  { domain: domains.bool, recipes: { explore: exploring, paper: bool.paper } },
  {
    domain: domains.rational,
    recipes: { paper: rational.paper, guarded: rational.guarded, explore: exploring },
  },
  {
    domain: domains.halide,
    recipes: { full: fullHalide, paper: halide.paper, a5: halide.a5, explore: exploring },
  },
  { domain: domains.int, recipes: { full: fullInt, explore: exploring } },
  { domain: domains.trig, recipes: { full: fullTrig, paper: trig.paper, explore: exploring } },
  {
    domain: domains.exponential,
    recipes: { full: fullExponential, paper: exponential.paper, explore: exploring },
  },
  { domain: domains.real, recipes: { full: fullReal, explore: exploring } },
  { domain: domains.wasm, recipes: { full: fullWasm, explore: exploring } },
  { domain: domains.sql, recipes: { full: fullSql, explore: exploring } },
  { domain: domains.cad, recipes: { full: cad.full, paper: cad.paper } },
];

/** The built-in domain of that name, such as `trig` or `bv16`, with its recipes. */
export function builtin(name: string): Catalogued | undefined {
  const bits = MACHINE_WIDTHS.find((width) => name === `i${width}`);
  if (bits) return { domain: domains.machine(bits), recipes: { explore: exploring } };
  if (!/^bv\d+$/.test(name)) return CATALOGUE.find(({ domain }) => domain.name === name);
  const width = Number(name.slice(2));
  return {
    domain: domains.bv(width),
    recipes: { explore: exploring, paper: width <= 4 ? bv.narrow : bv.wide, a5: bv.a5 },
  };
}

/** `bv4`, `bv32` and `i32` stand for every width. */
export const BUILTIN_NAMES: readonly string[] = [
  "bv4",
  "bv32",
  "i32",
  ...CATALOGUE.map(({ domain }) => domain.name),
].sort();
