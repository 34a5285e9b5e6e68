/** Peers on the same work as ours, where they are installed: cvc5 or cvc4 finding rules, and egg using them. */

import { renamed } from "../engine/language/terms/rule.ts";
import { builtin, parseTerm, Rule, Ruleset, type Term } from "../mod.ts";
import {
  ALL_CORES,
  cpu,
  derive,
  enumo,
  heading,
  linesOf,
  measureOnce,
  programs,
  row,
  scratch,
  synth,
  written,
} from "./common.ts";

interface Task {
  domain: string;
  sort: string;
  /** The peer's names for our constants and operators. */
  names: [ours: string, theirs: string, arity: number][];
  /** The most operators in a term, which is the peer's measure of size. */
  size: number;
}

const binary = (pairs: Record<string, string>) =>
  Object.entries(pairs).map(([ours, theirs]): Task["names"][0] => [ours, theirs, 2]);

const TASKS: Task[] = [
  {
    domain: "bool",
    sort: "Bool",
    names: [
      ["true", "true", 0],
      ["false", "false", 0],
      ["~", "not", 1],
      ...binary({ "&": "and", "|": "or", "^": "xor" }),
    ],
    size: 3,
  },
  {
    domain: "bv4",
    sort: "(_ BitVec 4)",
    names: [
      ["0", "#b0000", 0],
      ["1", "#b0001", 0],
      ["~", "bvnot", 1],
      ["-", "bvneg", 1],
      ...binary({
        "&": "bvand",
        "|": "bvor",
        "*": "bvmul",
        "--": "bvsub",
        "+": "bvadd",
        "<<": "bvshl",
        ">>": "bvlshr",
      }),
    ],
    size: 2,
  },
];

/** Without these flags, a peer prints only the rules that its own rewriter lacks. */
const PEERS: Record<string, string[]> = {
  cvc5: ["--sygus-rr-synth-check", "--sygus-rewriter=none", "--sygus-simple-sym-break=none"],
  cvc4: [
    "--lang=sygus2",
    "--sygus-rr-synth-check",
    "--no-sygus-sym-break",
    "--no-sygus-sym-break-dynamic",
  ],
};
const PATIENCE_SECONDS = 300;

function runPeer(
  peer: string,
  { sort, names, size }: Task,
): { output: string; seconds: number } | undefined {
  const productions = names.map(([, name, arity]) =>
    arity ? `(${name}${" S".repeat(arity)})` : name
  );
  Deno.writeTextFileSync(
    scratch("peer.sy"),
    `(set-logic BV)
     (synth-fun f ((a ${sort}) (b ${sort}) (c ${sort})) ${sort} ((S ${sort})) ((S ${sort} (a b c ${
      productions.join(" ")
    }))))
     (check-synth)`,
  );
  const command = [
    peer,
    "--sygus-rr-synth",
    `--sygus-abort-size=${size}`,
    ...PEERS[peer],
    scratch("peer.sy"),
  ];
  return timedCommand(command);
}

/** A program's output and CPU seconds, by the shell's `times`; undefined if it is not installed. */
function timedCommand(
  command: string[],
  input = "/dev/null",
): { output: string; seconds: number } | undefined {
  const script =
    `command -v "$1" >/dev/null || exit 127; ulimit -t ${PATIENCE_SECONDS}; "$@" <"$0"; times`;
  const { code, stdout } = new Deno.Command("sh", { args: ["-c", script, input, ...command] })
    .outputSync();
  if (code === 127) return undefined;
  const output = new TextDecoder().decode(stdout);
  const times = [...output.matchAll(/(\d+)m([\d.]+)s/g)].slice(-2);
  return { output, seconds: times.reduce((sum, [, m, s]) => sum + 60 * Number(m) + Number(s), 0) };
}

function rulesIn(output: string, { domain, names }: Task): Ruleset {
  const ours = new Map(names.map(([ours, theirs]) => [theirs.replace("#", ""), ours]));
  const translate = (term: Term, bound: Map<string, Term> = new Map()): Term => {
    if (typeof term === "string") return bound.get(term) ?? ours.get(term) ?? term;
    if (term[0] !== "let") return term.map((item) => translate(item, bound));
    const more = (term[1] as [string, Term][]).map(([name, value]) =>
      [name, translate(value, bound)] as const
    );
    return translate(term[2], new Map([...bound, ...more]));
  };
  const isVariable = (atom: string) => "abc".includes(atom);
  const rules = output.match(/^\((candidate-)?rewrite .*\)$/gm)?.flatMap((line) => {
    const [, lhs, rhs] = translate(parseTerm(line.replaceAll("#", "")));
    return [{ lhs, rhs }, { lhs: rhs, rhs: lhs }].flatMap((goal) =>
      renamed(goal, isVariable) ?? []
    );
  });
  return new Ruleset(builtin(domain)!.domain, rules?.map(Rule.from));
}

function runOurs({ domain, names, size }: Task): ReturnType<typeof enumo> {
  const ofArity = (n: number) =>
    names.filter(([, , arity]) => arity === n).map(([name]) => name).join(" ");
  const grammar = {
    variables: "a b c",
    constants: ofArity(0),
    operators: [ofArity(1), ofArity(2)],
  };
  Deno.writeTextFileSync(
    scratch("recipe.js"),
    `export default async (run) => { await run.recursiveRules("terms", ${
      JSON.stringify(grammar)
    }, "lists", ${size}); };`,
  );
  return enumo(["synth", "--domain", domain, "--recipe", scratch("recipe.js")], "ours.json");
}

export function comparePeers(): void {
  heading(
    "A live peer",
    "Grammar",
    "Peer",
    "Its CPU s",
    "Our CPU s",
    "Its rules",
    "Our rules",
    "Ours derive its",
    "Its derive ours",
  );
  for (const task of TASKS) {
    const grammar = `${task.domain}, ${task.size} operators`;
    const ours = runOurs(task);
    for (const peer of Object.keys(PEERS)) {
      const result = runPeer(peer, task);
      const rules = result && rulesIn(result.output, task);
      if (!result || !rules?.size) {
        row(
          grammar,
          peer,
          result ? "it gave no rules" : "not installed",
          cpu(ours),
          "",
          ours.size,
          "",
          "",
        );
        continue;
      }
      rules.toFile(scratch("peer.rules"));
      const shares = [["ours.json", "peer.rules"], ["peer.rules", "ours.json"]].map(
        ([from, to]) => {
          const { derived, total } = derive(task.domain, [scratch(from)], scratch(to), ALL_CORES);
          return `${derived}/${total}`;
        },
      );
      const cut = result.seconds >= PATIENCE_SECONDS - 1 ? " (stopped)" : "";
      row(
        grammar,
        peer,
        result.seconds.toFixed(1) + cut,
        cpu(ours),
        rules.size,
        ours.size,
        ...shares,
      );
    }
  }
}

/** The default `i32` rules on the programs' expressions. egg counts as installed if Cargo has it offline. */
export function compareEgg(): void {
  heading("Real egg", "By", "CPU s", "Atoms left");
  const [{ file }, project] = [synth("i32", "explore"), scratch("egg")];
  const terms = written(
    "egg.terms",
    linesOf(programs()).map((line) => line.split("==>")[0].replaceAll("?", "")),
  );
  const ours = enumo(["simplify", "--domain=i32", `--rules=${file}`, `--terms=${terms}`]);
  row("simplify", cpu(ours), ours.atoms);

  measureOnce("bench/peak.ts", [
    "convert",
    "--domain=i32",
    file,
    "--format=egg-project",
    `--out=${project}`,
  ]);
  const cargo = (
    verb: string,
  ) => ["cargo", verb, "--release", "--offline", `--manifest-path=${project}/Cargo.toml`];
  const built = timedCommand([...cargo("build"), "--message-format=json"]);
  const theirs = built?.output.includes('"success":true') && timedCommand(cargo("run"), terms);
  if (!theirs) return row("egg", "not installed", "");
  // The last two lines are those of `times`.
  const results = theirs.output.trim().split("\n").slice(0, -2).join(" ");
  row("egg", theirs.seconds.toFixed(1), results.match(/[^\s()]+/g)?.length ?? 0);
}
