/**
 * Goes through every way to make a series of choices, by running the code that makes them again and again.
 * Later choices may depend on earlier ones.
 *
 * ```ts
 * const choices = new Choices();
 * const seen: string[] = [];
 * do seen.push(choices.choose(2) === 0 ? "a" : `b${choices.choose(2)}`);
 * while (choices.advance());
 * // seen is ["a", "b0", "b1"]
 * ```
 */
export class Choices {
  readonly #made: { choice: number; count: number }[] = [];
  #asked = 0;

  /** A whole number below `count`. */
  choose(count: number): number {
    if (this.#asked === this.#made.length) this.#made.push({ choice: 0, count });
    return this.#made[this.#asked++].choice;
  }

  /** Starts the next run, which takes the next option at the last choice that has one left. False if none has. */
  advance(): boolean {
    this.#made.length = 1 + this.#made.findLastIndex(({ choice, count }) => choice + 1 < count);
    this.#asked = 0;
    if (this.#made.length > 0) this.#made.at(-1)!.choice++;
    return this.#made.length > 0;
  }
}
