"""The tables, in SQL that SQLite and PostgreSQL both accept.

To change them, append a migration; never edit one that has been released. A database's version
is the number of migrations that it has had. `{keyed}` ends a table that is stored in key order,
`{id}` is text that sorts by its bytes, and `{json:body:plan.name}` is a field of a JSON column.
"""

import re
from typing import Literal

from ..errors import CannotStart

Engine = Literal["sqlite", "postgres"]
MigrationSql = str | dict[Engine, str]
"""One statement of a migration, or its version for each database."""


def _no_gap_trigger(table: str, log: str, also: str = "") -> MigrationSql:
    """Return the SQL for a trigger that rejects an event unless the one before it is stored."""
    earlier = f"""SELECT 1 FROM {table} AS earlier
        WHERE earlier.{log} = NEW.{log} AND earlier.number = NEW.number - 1 {also}"""
    refusal = "'the event before this one is not in the log'"
    return {
        "sqlite": f"""CREATE TRIGGER no_gap_in_{table} AFTER INSERT ON {table}
                WHEN NEW.number <> 0 AND NOT EXISTS ({earlier})
                BEGIN SELECT RAISE(ABORT, {refusal}); END""",
        # Once for all of a commit's rows, since each call is costly.
        "postgres": f"""CREATE FUNCTION no_gap_in_{table}() RETURNS trigger LANGUAGE plpgsql
                SET search_path FROM CURRENT AS $$ BEGIN
                    IF EXISTS (SELECT 1 FROM added WHERE added.number <> 0
                               AND NOT EXISTS ({earlier.replace("NEW.", "added.")}))
                    THEN RAISE foreign_key_violation USING MESSAGE = {refusal}; END IF;
                    RETURN NULL;
                END $$;
                CREATE TRIGGER no_gap AFTER INSERT ON {table} REFERENCING NEW TABLE AS added
                FOR EACH STATEMENT EXECUTE FUNCTION no_gap_in_{table}()""",
    }


MIGRATIONS: list[list[MigrationSql]] = [
    [
        """CREATE TABLE players (
            key {id} PRIMARY KEY, name TEXT NOT NULL, token_hash TEXT NOT NULL, kind TEXT NOT NULL,
            bot BIGINT NOT NULL, banned BIGINT NOT NULL, created_at BIGINT NOT NULL) {keyed}""",
        # In order of arrival, so that a commit touches a few pages and not one for each game.
        """CREATE TABLE events (
            game {id} NOT NULL, number BIGINT NOT NULL, body TEXT NOT NULL,
            PRIMARY KEY (game, number))""",
        """CREATE TABLE games (
            id {id} PRIMARY KEY, white TEXT NOT NULL, black TEXT NOT NULL, tournament TEXT,
            live BIGINT NOT NULL, summary TEXT NOT NULL) {keyed}""",
        "CREATE INDEX games_of_white ON games (white, id)",
        "CREATE INDEX games_of_black ON games (black, id)",
        "CREATE INDEX games_live ON games (id) WHERE live = 1",
        "CREATE INDEX games_of_tournament ON games (tournament, id) WHERE tournament IS NOT NULL",
        "CREATE TABLE claims (offer {id} PRIMARY KEY, game TEXT NOT NULL) {keyed}",
        """CREATE TABLE turnstiles (
            player {id}, number BIGINT, PRIMARY KEY (player, number)) {keyed}""",
        """CREATE TABLE invitations (
            code {id} PRIMARY KEY, player TEXT NOT NULL, expires_at BIGINT NOT NULL,
            offer TEXT NOT NULL) {keyed}""",
        "CREATE INDEX invitations_of_player ON invitations (player, expires_at)",
        "CREATE TABLE service (id BIGINT PRIMARY KEY, name TEXT NOT NULL) {keyed}",
        "CREATE TABLE beats (id BIGINT PRIMARY KEY, at BIGINT NOT NULL) {keyed}",
        "CREATE TABLE outages (since BIGINT PRIMARY KEY, until BIGINT NOT NULL) {keyed}",
        """CREATE TABLE notices (
            id {id} PRIMARY KEY, kind TEXT NOT NULL, subject TEXT NOT NULL) {keyed}""",
        "CREATE TABLE unrated_pairs (pair {id} PRIMARY KEY) {keyed}",
        """CREATE TABLE rating_changes (
            player {id}, arena {id}, number BIGINT, pair TEXT NOT NULL, opponent TEXT NOT NULL,
            wins TEXT NOT NULL, change DOUBLE PRECISION NOT NULL, at BIGINT NOT NULL,
            PRIMARY KEY (player, arena, number), UNIQUE (pair, player)) {keyed}""",
        "CREATE INDEX rating_changes_by_opponent ON rating_changes (player, opponent, at)",
        """CREATE TABLE ratings (
            player {id}, arena {id}, pairs BIGINT NOT NULL, rating DOUBLE PRECISION NOT NULL,
            deviation DOUBLE PRECISION NOT NULL, volatility DOUBLE PRECISION NOT NULL,
            change DOUBLE PRECISION NOT NULL, at BIGINT NOT NULL,
            PRIMARY KEY (player, arena)) {keyed}""",
        "CREATE INDEX ratings_in_order ON ratings (arena, rating)",
        """CREATE TABLE tournaments (
            id {id} PRIMARY KEY, organiser TEXT NOT NULL, live BIGINT NOT NULL,
            created_at BIGINT NOT NULL, summary TEXT NOT NULL) {keyed}""",
        "CREATE INDEX tournaments_in_order ON tournaments (live, created_at)",
        """CREATE TABLE tournament_events (
            tournament {id}, number BIGINT, body TEXT NOT NULL,
            PRIMARY KEY (tournament, number)) {keyed}""",
    ],
    [
        # The time of the event before. After a failover, a node that remembers lost events must
        # not append to the others that have taken their numbers.
        "ALTER TABLE events ADD COLUMN follows BIGINT",
        _no_gap_trigger(
            "events",
            "game",
            "AND (NEW.follows IS NULL OR NEW.follows = CAST({json:earlier.body:at} AS BIGINT))",
        ),
        _no_gap_trigger("tournament_events", "tournament"),
        "ALTER TABLE rating_changes ADD COLUMN unrated TEXT",
        "ALTER TABLE ratings ADD COLUMN opponents BIGINT NOT NULL DEFAULT 0",
        """UPDATE ratings SET opponents = (
            SELECT count(DISTINCT opponent) FROM rating_changes AS past
            WHERE past.player = ratings.player AND past.arena = ratings.arena)""",
        "DROP INDEX rating_changes_by_opponent",
        """CREATE INDEX rating_changes_that_count ON rating_changes (player, opponent, at)
            WHERE unrated IS NULL""",
        "DROP INDEX ratings_in_order",
        "CREATE INDEX leaders ON ratings (arena, rating DESC, player) WHERE opponents >= 3",
        "CREATE INDEX newcomers ON ratings (arena, rating DESC, player) WHERE opponents < 3",
        """CREATE TABLE tournament_players (
            player {id}, tournament {id}, PRIMARY KEY (player, tournament)) {keyed}""",
        "CREATE INDEX players_of_tournament ON tournament_players (tournament)",
        """INSERT INTO tournament_players
            SELECT {json:body:player.name}, tournament FROM tournament_events
            WHERE {json:body:type} = 'joined' UNION SELECT organiser, id FROM tournaments""",
        "ALTER TABLE tournaments ADD COLUMN visitors BIGINT NOT NULL DEFAULT 0",
        "ALTER TABLE tournaments ADD COLUMN wakes_at BIGINT NOT NULL DEFAULT 0",
        """UPDATE tournaments SET visitors = CAST({json:summary:entrants} AS BIGINT) - (
            SELECT count(*) FROM tournament_players JOIN players ON key = lower(player)
            WHERE tournament = tournaments.id AND kind = 'house') WHERE live = 1""",
        """UPDATE tournaments SET wakes_at = coalesce(
            CAST({json:summary:plan.starts_at} AS BIGINT), created_at + 2419200000)
            WHERE {json:summary:status} = 'open'""",
        """UPDATE tournaments SET wakes_at = coalesce(CAST({json:summary:ends_at} AS BIGINT), 0)
            WHERE {json:summary:status} = 'running' AND visitors = 0""",
        "DROP INDEX tournaments_in_order",
        "CREATE INDEX tournaments_in_order ON tournaments (live, visitors, created_at, id)",
        "CREATE INDEX tournaments_awake ON tournaments (live, wakes_at)",
        "CREATE INDEX tournaments_of_organiser ON tournaments (organiser) WHERE live = 1",
        """CREATE TABLE deletions (
            name {id} PRIMARY KEY, alias TEXT NOT NULL, at BIGINT NOT NULL) {keyed}""",
        "CREATE TABLE revoked_tokens (hash {id} PRIMARY KEY) {keyed}",
        "CREATE INDEX deletions_by_alias ON deletions (alias)",
        # SQL's lower() does not give the key of every name.
        {
            "sqlite": "CREATE INDEX players_by_name ON players (name)",
            "postgres": 'CREATE INDEX players_by_name ON players (name COLLATE "C")',
        },
        """CREATE TABLE skeletons (
            skeleton {id}, exempt {id}, player {id} NOT NULL, edition TEXT NOT NULL,
            PRIMARY KEY (skeleton, exempt)) {keyed}""",
        "CREATE INDEX skeletons_of_player ON skeletons (player, edition)",
    ],
]


def statements_after(version: int, engine: Engine) -> list[str]:
    """Return the SQL that migrates a database from a schema version, refusing a newer one."""
    if version > len(MIGRATIONS):
        raise CannotStart(
            f"The database has schema version {version}, and this release knows only "
            f"{len(MIGRATIONS)}. It is untouched: upgrade voronoi-game to open it."
        )
    return [_in_dialect(sql, engine) for step in MIGRATIONS[version:] for sql in step]


def _in_dialect(statement: MigrationSql, engine: Engine) -> str:
    """Return a migration's statement with its placeholders filled in for one database."""

    def json_field(found: re.Match[str]) -> str:
        """Return this database's SQL for reading the matched field from the matched JSON column."""
        if engine == "sqlite":
            return f"json_extract({found[1]}, '$.{found[2]}')"
        return f"json_extract_path_text({found[1]}::json, {repr(found[2].split('.'))[1:-1]})"

    sql = statement if isinstance(statement, str) else statement[engine]
    sql = re.sub(r"\{json:([\w.]+):([\w.]+)\}", json_field, sql)
    if engine == "sqlite":
        return sql.format(id="TEXT", keyed="WITHOUT ROWID")
    return sql.format(id='TEXT COLLATE "C"', keyed="")
