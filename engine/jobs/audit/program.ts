/**
 * An optimizer that is another program. It gets a term on each line of its input, and answers each with
 * one line: the rewritten term, or nothing if the term is not for it.
 */

import { type ChildProcess, spawn } from "node:child_process";
import { showTerm } from "../../language/terms/term.ts";
import { plural } from "../../support/errors.ts";
import { type Optimizer, Unusable } from "./subject.ts";

/** So many terms are sent ahead of the answers. */
const WINDOW = 64;
const LONGEST_LINE = 1_000_000;
/** Starting may take so many times as long as an answer. */
const START_FACTOR = 5;

interface Request extends PromiseWithResolvers<string> {
  line: string;
}

/** One copy of the program. It is started on first need, and again after each crash or hang. */
export class Program implements Disposable {
  readonly #waiting: Request[] = [];
  #child?: ChildProcess;
  #sent = 0;
  #output = "";
  #complaint = "";
  #clock?: ReturnType<typeof setTimeout>;
  /** Whether this process has answered yet, and whether any has. */
  #isUp = false;
  #hasAnswered = false;
  #isInputClosed = false;

  /** `patience` is the seconds that one answer may take. */
  constructor(private command: readonly string[], private patience: number) {}

  ask(line: string): Promise<string> {
    const request = { line, ...Promise.withResolvers<string>() };
    this.#waiting.push(request);
    this.#send();
    return request.promise;
  }

  #send(): void {
    if (this.#waiting.length === 0) return clearTimeout(this.#clock);
    this.#child ??= this.#start();
    if (this.#sent === 0) this.#wind();
    const more = this.#waiting.slice(this.#sent, WINDOW);
    this.#sent += more.length;
    if (more.length > 0 && !this.#isInputClosed) {
      this.#child.stdin?.write(more.map(({ line }) => `${line}\n`).join(""));
    }
  }

  #start(): ChildProcess {
    const [name, ...args] = this.command;
    const child = spawn(name, args);
    const ifCurrent = <T extends unknown[]>(act: (...args: T) => void) => (...args: T) =>
      child === this.#child && act(...args);
    child.on(
      "error",
      ifCurrent((error: Error) =>
        this.#giveUp(
          `cannot start it: ${
            /ENOENT/.test(error.message) ? "there is no such program" : error.message
          }`,
        )
      ),
    );
    child.on(
      "close",
      ifCurrent((code: number | null, signal: string | null) =>
        this.#ended(signal ? `signal ${signal}` : `exit code ${code}`)
      ),
    );
    child.stdout?.setEncoding("utf8").on("data", ifCurrent((text: string) => this.#received(text)));
    child.stderr?.setEncoding("utf8").on(
      "data",
      ifCurrent((text: string) => this.#complaint = (this.#complaint + text).slice(-2000)),
    );
    child.stdin?.on("error", () => {});
    return child;
  }

  #wind(): void {
    clearTimeout(this.#clock);
    // An answer may have come while this thread was busy, so it gets a moment to be read.
    const check = () => this.#clock = setTimeout(() => this.#timedOut(), 100);
    this.#clock = setTimeout(
      check,
      1000 * this.patience * (this.#isUp || this.#isInputClosed ? 1 : START_FACTOR),
    );
  }

  #received(text: string): void {
    if (this.#isInputClosed) {
      return this.#giveUp(
        "it answers only once its input has ended; it has to flush its output after each line",
      );
    }
    const lines = (this.#output + text).split("\n");
    this.#output = lines.pop()!;
    for (const line of lines) {
      if (this.#sent === 0) {
        return this.#giveUp(
          `it printed more lines than it was given terms, such as ${
            JSON.stringify(line.slice(0, 80))
          }; other output belongs on standard error`,
        );
      }
      [this.#isUp, this.#hasAnswered] = [true, true];
      this.#sent--;
      this.#waiting.shift()!.resolve(line.replace(/^\ufeff/, "").trim());
    }
    if (this.#output.length > LONGEST_LINE) {
      return this.#fail(
        `its answer is a line without end, of more than ${plural(LONGEST_LINE, "character")}`,
      );
    }
    if (lines.length > 0) this.#wind();
    this.#send();
  }

  #timedOut(): void {
    if (this.#output !== "") {
      return this.#fail(
        `its answer has no end of line: ${JSON.stringify(this.#output.slice(0, 80))}`,
      );
    }
    if (this.#hasAnswered || this.#isInputClosed) {
      return this.#fail(`it gave no answer within ${this.patience} s`);
    }
    // A program that keeps its output in a buffer lets it go when it ends.
    this.#isInputClosed = true;
    this.#child!.stdin?.end();
    this.#wind();
  }

  #ended(how: string): void {
    // The lines of a stack trace are indented.
    const words = (this.#complaint.split("\n").findLast((line) => /^\S/.test(line)) ?? "").trim()
      .slice(0, 200);
    if (this.#waiting.length > 0) this.#fail(`it ended with ${how}${words && `: ${words}`}`);
    else this.#stop();
  }

  /** The first term that has no answer is to blame, and the others are sent again. */
  #fail(reason: string): void {
    if (!this.#hasAnswered) {
      return this.#giveUp(`it answered no term, not even ${this.#waiting[0]?.line}: ${reason}`);
    }
    this.#stop();
    this.#waiting.shift()?.reject(new Error(reason));
    this.#send();
  }

  #giveUp(reason: string): void {
    this.#stop();
    for (const { reject } of this.#waiting.splice(0)) {
      reject(new Unusable(`${this.command.join(" ")}: ${reason}`));
    }
  }

  #stop(): void {
    clearTimeout(this.#clock);
    const child = this.#child;
    [this.#child, this.#sent, this.#output, this.#complaint, this.#isUp, this.#isInputClosed] = [
      undefined,
      0,
      "",
      "",
      false,
      false,
    ];
    child?.stdin?.end();
    child?.kill("SIGKILL");
  }

  [Symbol.dispose](): void {
    this.#stop();
    this.#waiting.length = 0;
  }
}

/** So many copies of a command, as one optimizer. No shell sees the command. */
export function programOptimizer(
  command: readonly string[],
  patience: number,
  copies: number,
): Optimizer & Disposable {
  const programs = Array.from({ length: copies }, () => new Program(command, patience));
  let asked = 0;
  const optimizer: Optimizer = async (term) =>
    await programs[Math.floor(asked++ / WINDOW) % copies].ask(showTerm(term)) || undefined;
  return Object.assign(optimizer, {
    [Symbol.dispose]: () => programs.forEach((program) => program[Symbol.dispose]()),
  });
}
