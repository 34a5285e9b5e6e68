import { execFileSync, spawnSync } from "node:child_process";

const END_OF_QUERY = "-- end of query";
const END_OF_SCRIPT = "-- end of script";

/**
 * Starts a PostgreSQL server that listens only on a socket in a workspace's directory, calls `use`, and stops
 * the server. `use` gets a function that runs `psql`. The user and the database are both `postgres`.
 */
export function withPostgres({ directory, path }, use) {
  const bin = execFileSync("sh", ["-c", "ls -d /usr/lib/postgresql/*/bin | tail -1"], {
    encoding: "utf8",
  }).trim();
  // The server refuses to run as root.
  const prefix = Deno.uid() === 0 ? ["runuser", "-u", "postgres", "--"] : [];
  if (prefix.length > 0) execFileSync("chown", ["postgres", directory]);
  const run = (program, ...args) => {
    const [first, ...rest] = [...prefix, `${bin}/${program}`, ...args];
    const options = { cwd: directory, encoding: "utf8", maxBuffer: 2 ** 26 };
    const { status, stdout, stderr } = spawnSync(first, rest, options);
    if (status !== 0) throw new Error(`${program}: ${stderr}`);
    return stdout;
  };
  const data = path(`data-${crypto.randomUUID()}`);
  run("initdb", "--no-sync", "--auth=trust", "--username=postgres", data);
  const options = `-c listen_addresses='' -c fsync=off -k ${directory}`;
  run("pg_ctl", "-D", data, "-l", path("log"), "-o", options, "-w", "start");
  try {
    return use((...args) =>
      run("psql", "-h", directory, "-U", "postgres", "-d", "postgres", "-XqAt", ...args)
    );
  } finally {
    run("pg_ctl", "-D", data, "-m", "immediate", "stop");
  }
}

/**
 * Runs each script in a transaction of its own, in a new server. A script is a list of statements. For each,
 * there is a result for each SELECT: its rows as lists of text, or the message with which it was refused. Any
 * other statement has to succeed.
 */
export function runInPostgres(place, scripts) {
  return withPostgres(place, (psql) => {
    const output = psql(
      ...["-P", "null=NULL"],
      ...["-v", "ON_ERROR_STOP=1", "-v", "ON_ERROR_ROLLBACK=on"],
      ...["-f", place.write("scripts.sql", scripts.map(forPsql).join(""))],
    );
    return output.split(`${END_OF_SCRIPT}\n`).slice(0, -1).map(resultsIn);
  });
}

function forPsql(statements) {
  const query = (text) => [
    "\\set ON_ERROR_STOP 0",
    text,
    "\\if :ERROR",
    "\\echo error: :LAST_ERROR_MESSAGE",
    "\\endif",
    "\\set ON_ERROR_STOP 1",
    `\\echo '${END_OF_QUERY}'`,
  ];
  const lines = statements.flatMap((text) => text.startsWith("SELECT") ? query(text) : [text]);
  return ["BEGIN;", ...lines, "ROLLBACK;", `\\echo '${END_OF_SCRIPT}'`, ""].join("\n");
}

function resultsIn(output) {
  return output.split(`${END_OF_QUERY}\n`).slice(0, -1).map((text) =>
    text.startsWith("error: ")
      ? text.slice("error: ".length).trim()
      : text.split("\n").filter(Boolean).map((row) => row.split("|"))
  );
}
