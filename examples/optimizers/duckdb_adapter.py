"""Runs queries in DuckDB, in a database in memory.

enumo audit --domain sql --run --dialect duckdb -- python examples/optimizers/duckdb_adapter.py
"""

import json
import sys

import duckdb

database = duckdb.connect(":memory:", config={"threads": 1})


def answer(request):
    for statement in request["setup"]:
        database.execute(statement)
    try:
        return json.dumps({"rows": database.execute(request["query"]).fetchall()})
    except (duckdb.ParserException, duckdb.NotImplementedException):
        return ""
    except duckdb.Error as error:
        return json.dumps({"error": str(error)})
    finally:
        for table in request["tables"]:
            database.execute(f"DROP TABLE {table['name']}")


for line in sys.stdin:
    print(answer(json.loads(line)), flush=True)
