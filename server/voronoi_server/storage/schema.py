"""The tables, in SQL that SQLite and PostgreSQL both accept.

To change them, append a migration; never edit one that has been released. A database's version
is the number of migrations that it has had. `{keyed}` ends a table that is stored in key order,
and `{id}` is text that sorts by its bytes.
"""

from ..errors import CannotStart

MIGRATIONS: list[list[str]] = [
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
]


def statements_after(version: int, *, id: str, keyed: str) -> list[str]:
    """What brings a database of this version up to date."""
    if version > len(MIGRATIONS):
        raise CannotStart(
            f"The database has schema version {version}, and this release knows only "
            f"{len(MIGRATIONS)}. It is untouched: upgrade voronoi-game to open it."
        )
    return [sql.format(id=id, keyed=keyed) for step in MIGRATIONS[version:] for sql in step]
