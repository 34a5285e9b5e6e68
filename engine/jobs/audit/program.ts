/**
 * An optimizer that is another program. It gets a term on each line of its input, and answers each with
 * one line: the rewritten term, or nothing if the term is not for it.
 */

import { type ChildProcess, spawn } from "node:child_process";
import { showTerm, type Term } from "../../language/terms/term.ts";
import { plural } from "../../support/errors.ts";
import { Failure, Unusable } from "./subject.ts";
import process from "node:process";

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
  #endGroup?: () => void;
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
    const child = spawn(name, args, { detached: HAS_GROUPS });
    this.#endGroup = endsWithUs(child);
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
    // A process that the program started may hold its pipes open, and "close" waits for those.
    child.on("exit", ifCurrent(() => this.#endGroup!()));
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
      this.#waiting.shift()!.resolve(line.replace(/^\ufeff/, ""));
    }
    if (this.#output.length > LONGEST_LINE) {
      return this.#fail(
        "garbles",
        `its answer is a line without end, of more than ${plural(LONGEST_LINE, "character")}`,
      );
    }
    if (lines.length > 0) this.#wind();
    this.#send();
  }

  #timedOut(): void {
    if (this.#output !== "") {
      return this.#fail(
        "garbles",
        `its answer has no end of line: ${JSON.stringify(this.#output.slice(0, 80))}`,
      );
    }
    if (this.#hasAnswered || this.#isInputClosed) {
      return this.#fail("hangs", `it gave no answer within ${this.patience} s`);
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
    if (this.#waiting.length > 0) {
      this.#fail("crashes", `it ended with ${how}${words && `: ${words}`}`);
    } else this.#stop();
  }

  /** The first term that has no answer is to blame, and the others are sent again. */
  #fail(kind: Failure["kind"], reason: string): void {
    if (!this.#hasAnswered) {
      return this.#giveUp(`it answered no term, not even ${this.#waiting[0]?.line}: ${reason}`);
    }
    this.#stop();
    this.#waiting.shift()?.reject(new Failure(kind, reason));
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
    this.#child?.stdin?.end();
    if (this.#child) this.#endGroup!();
    this.#child = undefined;
    this.#sent = 0;
    this.#output = this.#complaint = "";
    this.#isUp = this.#isInputClosed = false;
  }

  [Symbol.dispose](): void {
    this.#stop();
    this.#waiting.length = 0;
  }
}

/** Windows has no process groups, and there only the program itself can be ended. */
const HAS_GROUPS = process.platform !== "win32";

/**
 * Gives the function that ends a program and all that it has started, such as the optimizer behind a
 * shell script. No handler of ours runs at SIGKILL, so a small shell waits for the end of a pipe from
 * this process, and then ends the group.
 */
function endsWithUs(child: ChildProcess): () => void {
  if (!HAS_GROUPS || child.pid === undefined) return () => child.kill("SIGKILL");
  const script = 'read -r line; kill -s KILL -- "-$0"';
  const guard = spawn("sh", ["-c", script, String(child.pid)], {
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  return () => guard.stdin.end();
}

/** So many copies of a command, as one optimizer. A string is sent as it is. No shell sees the command. */
export function programOptimizer(
  command: readonly string[],
  patience: number,
  copies: number,
): ((term: Term) => Promise<string>) & Disposable {
  const programs = Array.from({ length: copies }, () => new Program(command, patience));
  let asked = 0;
  const optimizer = (term: Term) =>
    programs[Math.floor(asked++ / WINDOW) % copies]
      .ask(typeof term === "string" ? term : showTerm(term));
  return Object.assign(optimizer, {
    [Symbol.dispose]: () => programs.forEach((program) => program[Symbol.dispose]()),
  });
}
