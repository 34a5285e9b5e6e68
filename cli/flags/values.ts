/** Reads the values of flags. */

import { InvalidArgumentError } from "@commander-js/extra-typings";

export function whole(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = /^\d[\d_]*$/.test(text) ? Number(text.replaceAll("_", "")) : NaN;
    if (value >= least && value <= most) return value;
    const range = most < Number.MAX_SAFE_INTEGER
      ? `from ${least} to ${most}`
      : `of at least ${least}`;
    throw new InvalidArgumentError(`Expected a whole number ${range}.`);
  };
}

export function seconds(text: string): number {
  if (Number(text) > 0 && Number(text) < 2e6) return Number(text);
  throw new InvalidArgumentError("Expected a positive number of seconds.");
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function factor(text: string): number {
  if (Number(text) > 0 && Number(text) <= 1e6) return Number(text);
  throw new InvalidArgumentError("Expected a positive number, at most a million.");
}
