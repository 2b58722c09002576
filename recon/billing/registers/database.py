"""A small DuckDB of our own, with the arithmetic of a bill in whole numbers."""

import glob
from collections.abc import Iterable, Sequence
from pathlib import Path

import duckdb

Database = duckdb.DuckDBPyConnection

DIGITS = r"([0-9]{1,3}(,[0-9]{3}){1,3}|[0-9]{1,11})"


def connect(scratch: Path) -> Database:
    database = duckdb.connect(
        config={
            "threads": 1,
            # The table of prices must never become the side of a join that is streamed.
            "disabled_optimizers": "build_side_probe_side,join_order",
            "memory_limit": "700MB",
            "temp_directory": str(scratch),
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
        }
    )
    database.execute(
        "SET enable_progress_bar = false;"
        "CREATE MACRO divided(n, d) AS (n + CASE WHEN n < 0 THEN -(d // 2) ELSE d // 2 END) // d"
    )
    # Idle threads, where DuckDB has them, keep giving the whole process's free memory back.
    if database.execute("FROM duckdb_settings() WHERE name = 'async_threads'").fetchall():
        database.execute("SET async_threads = 0")
    return database


def literal(value: object) -> str:
    """Written out, because binding a parameter makes DuckDB import pandas."""
    if isinstance(value, str):
        return "'" + value.replace("'", "''").replace("\0", "' || chr(0) || '") + "'"
    return "NULL" if value is None else str(value)


def values(rows: Iterable[Sequence[object]]) -> str:
    return "VALUES " + ", ".join(f"({', '.join(map(literal, row))})" for row in rows)


def csv_source(file: Path, delimiter: str, width: int, is_ours: bool = False) -> str:
    """Its columns are text, named c0, c1 and so on.

    DuckDB guesses only a user's line ending: from the first that it meets, even inside a cell.
    """
    line_ending = r"new_line='\n', " if is_ours else ""
    columns = ", ".join(f"c{index}: 'VARCHAR'" for index in range(width))
    return (
        f"read_csv({literal(glob.escape(str(file)))}, auto_detect=false, header=false, "
        f"""delim={literal(delimiter)}, quote='"', escape='"', columns={{{columns}}}, """
        f"{line_ending}max_line_size=1000000, buffer_size=2000000, parallel=false)"
    )


def exact_number(cell: str, places: int, is_dollars: bool) -> str:
    """SQL for a cell as a scaled integer, or NULL unless it is surely read right.

    DuckDB's casts round silently, so each branch first makes sure that there is nothing to round.
    The first is for the usual form; the others cost ten times as much.
    """
    scale, decimal = 10**places, f"DECIMAL(14, {places})"
    value = f"TRY_CAST({cell} AS " + (f"{decimal})" if is_dollars else "INTEGER)::BIGINT")
    number = (r"\$?" if is_dollars else "") + rf"{DIGITS}(\.[0-9]{{1,{places}}})?"
    negative = rf"-{number}|{number}-|\({number}\)"
    digits = f"(TRY_CAST(translate({cell}, '$,()- ', '') AS {decimal}) * {scale})::BIGINT"
    return (
        f"CASE WHEN {cell} IS NULL THEN NULL "
        f"WHEN {value}::VARCHAR = {cell} THEN ({value} * {scale})::BIGINT "
        f"WHEN regexp_full_match({cell}, ' *{number} *') THEN {digits} "
        f"WHEN regexp_full_match({cell}, ' *({negative}) *') THEN -{digits} END"
    )
