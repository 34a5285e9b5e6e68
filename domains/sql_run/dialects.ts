/** What `--dialect` changes. */

export interface Dialect {
  /**
   * The operator that divides integers and truncates. Standard SQL lets `7 / 2` be 3 or 3.5, so without
   * one, only divisions that leave no remainder are sent.
   */
  quotient?: string;
  /** An operator in the place of `IS NOT DISTINCT FROM`. */
  notDistinct?: string;
  /** MySQL has no full join, and gives no syntax error: it reads `t1 FULL JOIN t2` with `FULL` as an alias. */
  lacksFullJoin?: boolean;
}

export const DIALECTS: Record<string, Dialect> = {
  standard: {},
  datafusion: { quotient: "/" },
  duckdb: { quotient: "//" },
  mysql: { quotient: "DIV", notDistinct: "<=>", lacksFullJoin: true },
  postgresql: { quotient: "/" },
  sqlite: { quotient: "/" },
};
