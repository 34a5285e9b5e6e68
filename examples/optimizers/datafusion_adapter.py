"""Runs queries in DataFusion, each in a new session in memory.

enumo audit --domain sql --run -- python examples/optimizers/datafusion_adapter.py
"""

import json
import re
import sys

from datafusion import SessionContext

UNSUPPORTED = re.compile(r"ParserError|NotImplemented|not implemented|does not support|can only be used")


def answer(request):
    session = SessionContext()
    for statement in request["setup"]:
        session.sql(statement).collect()
    try:
        batches = session.sql(request["query"]).collect()
    except BaseException as error:  # A panic in Rust is no Exception.
        return "" if UNSUPPORTED.search(str(error)) else json.dumps({"error": str(error)})
    columns = ([column.to_pylist() for column in batch.columns] for batch in batches)
    return json.dumps({"rows": [row for some in columns for row in zip(*some)]})


for line in sys.stdin:
    print(answer(json.loads(line)), flush=True)
