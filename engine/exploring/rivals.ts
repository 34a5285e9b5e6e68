/** Finds, among the terms kept so far, those that have a new term's values at sample inputs. */

import type { Domain } from "../language/domain.ts";
import { canLackValue, type Input } from "../language/sample_inputs.ts";
import type { Sort } from "../language/sort.ts";
import { UNSURE } from "../language/spec.ts";
import type { Built } from "./built.ts";
import { Columns } from "./columns.ts";

/** A few random inputs tell most terms from all others, so only these are always evaluated. */
const PROBES = 12;
const MOST_RIVALS = 3;
/** Rules lead to small terms, and those come first. */
const MOST_VALUES = 1_000_000;
const [NONE, OPEN] = [0, 1];

const float = new Float64Array(1);
const words = new Int32Array(float.buffer);

function mix(hash: number, word: number): number {
  hash = Math.imul(hash ^ word, 0x9e3779b1);
  return hash ^ (hash >>> 15);
}

function hashOf(value: unknown, sort: Sort): number {
  if (value === undefined) return NONE;
  if (value === UNSURE) return OPEN;
  const key = sort.key(value);
  let hash = 0;
  if (typeof key === "number" || typeof key === "bigint" || typeof key === "boolean") {
    float[0] = Number(key) + 0;
    hash = mix(mix(1, words[0]), words[1]);
  } else {
    const text = String(key);
    for (let i = 0; i < text.length; i++) hash = mix(hash + 1, text.charCodeAt(i));
  }
  return hash === NONE || hash === OPEN ? 2 : hash;
}

export class Rivals {
  readonly #probes: Columns;
  readonly #vectors: Columns;
  readonly #byProbes = new Map<number, Built>();
  /** Only terms that share their probes with another are here. */
  readonly #byVector = new Map<number, Built[]>();
  readonly #spread = new Set<Built>();
  /** For a term that lacks some values: the first term with each value at each probe. */
  readonly #byValue?: Map<number, Built>;

  /** The first `inputs` should be random ones, and the others include corners. */
  constructor(
    domain: Domain,
    variables: readonly string[],
    inputs: readonly Input[],
    private keepsNarrow = false,
  ) {
    this.#probes = new Columns(domain, variables, inputs.slice(0, PROBES));
    this.#vectors = new Columns(domain, variables, inputs);
    const mayRefine = domain.agreement !== "everywhere" &&
      domain.operators.some((operator) => canLackValue(domain, operator));
    if (mayRefine) this.#byValue = new Map();
  }

  /**
   * The earlier terms that may equal this one, and a function that keeps it for later ones to match.
   * Undefined if the term has no value at any random input, or with `keepsNarrow` at any input.
   */
  of(term: Built): { rivals: Built[]; keep(): void } | undefined {
    const probes = this.#hashes(term, this.#probes);
    const probeKey = probes.reduce(mix, term.sort.index) >> 1;
    const first = this.#byProbes.get(probeKey);
    const slot = (hash: number, row: number) => mix(hash, row * 64 + term.sort.index) >> 1;
    const keepProbes = () => {
      if (!first) this.#byProbes.set(probeKey, term);
      if (!this.#byValue || this.#byValue.size > MOST_VALUES) return;
      probes.forEach((hash, row) =>
        this.#byValue!.has(slot(hash, row)) || this.#byValue!.set(slot(hash, row), term)
      );
    };
    const lacks = (hash: number) => hash === NONE || hash === OPEN;
    if (!this.keepsNarrow && probes.every(lacks)) return undefined;
    const wider = !this.#byValue || !probes.some(lacks) ? [] : probes
      .flatMap((hash, row) => !lacks(hash) && this.#byValue!.get(slot(hash, row)) || []);
    // An accident of one value shows in the others, so a rival must have been found at most probes.
    const likely = [...Map.groupBy(wider, (rival) => rival)]
      .flatMap(([rival, times]) => 2 * times.length >= wider.length ? [rival] : []);
    if (!first && likely.length === 0 && !probes.every(lacks)) {
      return { rivals: [], keep: keepProbes };
    }

    if (first && this.#spread.size < this.#spread.add(first).size) this.#bucket(first).push(first);
    const vector = this.#hashes(term, this.#vectors);
    if (vector.every(lacks)) return undefined;
    const bucket = this.#bucket(term, vector);
    const others = this.#byValue && vector.some(lacks) ? [...likely, ...first ? [first] : []] : [];
    const agrees = (rival: Built) =>
      rival.sort === term.sort &&
      this.#hashes(rival, this.#vectors)
        .every((hash, row) => hash === vector[row] || lacks(hash) || lacks(vector[row]));
    return {
      rivals: [...new Set([...others.filter(agrees), ...bucket])].sort((a, b) => a.id - b.id),
      keep: () => {
        keepProbes();
        if (!first) this.#spread.add(term);
        if (bucket.length < MOST_RIVALS) bucket.push(term);
        this.#byVector.set(vectorKey(term, vector), bucket);
      },
    };
  }

  #bucket(term: Built, given?: number[]): Built[] {
    const key = vectorKey(term, given ?? this.#hashes(term, this.#vectors));
    const bucket = this.#byVector.get(key) ?? [];
    if (!given) this.#byVector.set(key, bucket);
    return bucket;
  }

  #hashes(term: Built, columns: Columns): number[] {
    return columns.of(term).map((value) => hashOf(value, term.sort));
  }
}

/** Two hashes in one number, since 32 bits are too few for a million terms. */
function vectorKey({ sort }: Built, vector: number[]): number {
  return vector.reduce(mix, sort.index) * 2 ** 20 + (vector.reduceRight(mix, 1) >>> 12);
}
