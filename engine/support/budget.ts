/** A limit on work. It counts steps and not time, so that a search ends at the same place on every machine. */
export class Budget {
  constructor(public left: number) {}

  spend(steps = 1): void {
    this.left -= steps;
  }

  get isSpent(): boolean {
    return this.left <= 0;
  }
}
