"""Runs queries through any DB-API driver. The arguments are its module, and what its `connect` takes:
a string, or a JSON object of keywords.

enumo audit --domain sql --run -- python examples/optimizers/dbapi_adapter.py sqlite3 :memory:
enumo audit --domain sql --run -- python examples/optimizers/dbapi_adapter.py psycopg2 dbname=scratch
"""

import importlib
import json
import re
import sys
import uuid

if len(sys.argv) != 3:
    sys.exit("usage: dbapi_adapter.py MODULE DATABASE")
driver, target = importlib.import_module(sys.argv[1]), sys.argv[2]
connection = driver.connect(**json.loads(target)) if target[:1] == "{" else driver.connect(target)
cursor = connection.cursor()

# The database may have a t1 of its own, and other copies of this adapter may be using it.
PREFIX = f"enumo_{uuid.uuid4().hex[:12]}_"
UNSUPPORTED = re.compile(r"syntax|not supported|(not|n't) (yet )?support", re.IGNORECASE)


def execute(statement):
    cursor.execute(re.sub(r"\bt\d+\b", PREFIX + r"\g<0>", statement))


def answer(request):
    try:
        for statement in request["setup"]:
            execute(statement)
        execute(request["query"])
        return json.dumps({"rows": [list(row) for row in cursor.fetchall()]}, default=str)
    except driver.Error as error:
        if isinstance(error, driver.NotSupportedError) or UNSUPPORTED.search(str(error)):
            return ""
        return json.dumps({"error": str(error).replace(PREFIX, "")})
    finally:
        # Some databases keep a table after a rollback.
        connection.rollback()
        for table in request["tables"]:
            execute(f"DROP TABLE IF EXISTS {table['name']}")
        connection.commit()


for line in sys.stdin:
    print(answer(json.loads(line)), flush=True)
