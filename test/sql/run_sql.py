"""Runs programs from standard input on SQLite. A step is a list of statements, and its answer the rows of the last."""

import json
import sqlite3
import sys


def run(program):
    database = sqlite3.connect(":memory:")
    return [[database.execute(statement).fetchall() for statement in step][-1] for step in program]


json.dump([run(program) for program in json.load(sys.stdin)], sys.stdout)
