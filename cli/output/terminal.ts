/** Standard output for results, and standard error for everything else. */

import { type Chunks, writeChunks } from "../../engine/support/chunks.ts";
import type { InputError } from "../../mod.ts";

/** Set by a command whose answer is "no". */
export const outcome = { negative: false };

/** What a shell reports for a program that a closed pipe has ended. */
const CLOSED_PIPE = 141;
const REDRAW_MS = 100;
const LINE_MS = 5000;
const BAR_WIDTH = 20;

let quiet = false;
let barShown = false;
let lastDrawn = 0;
let nextLine = 1000;

export function setQuiet(value: boolean): void {
  quiet = value;
}

function write(stream: typeof Deno.stdout, text: Chunks): void {
  writeChunks(text, (bytes) => {
    try {
      return stream.writeSync(bytes);
    } catch (error) {
      if (error instanceof Deno.errors.WouldBlock) return 0;
      if (error instanceof Deno.errors.BrokenPipe) Deno.exit(CLOSED_PIPE);
      if (stream === Deno.stdout) write(Deno.stderr, `enumo: cannot write the result: ${error}\n`);
      Deno.exit(2);
    }
  });
}

function clearBar(): void {
  if (barShown) write(Deno.stderr, "\r\x1b[K");
  barShown = false;
}

export function print(text: Chunks): void {
  clearBar();
  write(Deno.stdout, text);
}

export function printError(text: string): void {
  clearBar();
  write(Deno.stderr, text);
}

function isLive(): boolean {
  return Deno.stderr.isTerminal() && Deno.env.get("TERM") !== "dumb";
}

function coloured(code: number, text: string): string {
  return isLive() && !Deno.noColor ? `\x1b[${code}m${text}\x1b[0m` : text;
}

/** A line of progress, which `--quiet` hides. */
export function note(line: string): void {
  if (!quiet) printError(`${line}\n`);
}

export function warn(text: string): void {
  printError(`${coloured(33, "warning:")} ${text}\n`);
}

export function complain(error: InputError): void {
  printError(`${error.place ? "" : `${coloured(31, "enumo:")} `}${error.message}\n`);
}

/** Shows how far some work is: a live bar on a terminal, and elsewhere a line now and then. */
export function progress(label: string, done: number, total: number): void {
  if (isLive()) return liveBar(label, done, total);
  if (done === total || performance.now() < nextLine) return;
  nextLine = performance.now() + LINE_MS;
  note(`${label}: ${done} of ${total}`);
}

/** Redraws the live bar, on a terminal. */
export function liveBar(label: string, done?: number, total?: number): void {
  const now = performance.now();
  if (quiet || now - lastDrawn < REDRAW_MS || !isLive()) return;
  lastDrawn = now;
  const filled = total ? Math.round(BAR_WIDTH * done! / total) : 0;
  const bar = `[${"#".repeat(filled).padEnd(BAR_WIDTH, ".")}]`;
  const text = ` ${(now / 1000).toFixed(0)}s ${label}${total ? ` ${done}/${total}` : ""}`;
  const room = Math.max(0, (Deno.consoleSize().columns || 80) - bar.length - 1);
  write(Deno.stderr, `\r\x1b[K${coloured(36, bar)}${text.slice(0, room)}`);
  barShown = true;
}
