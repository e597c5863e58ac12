"""Storage. `Database` is the interface, and most other modules are SQL for both databases."""

from ..errors import CannotStart
from ..settings import is_postgres
from .database import Database
from .sqlite import SqliteDatabase


async def open_database(
    address: str, *, serving: bool = True, create: bool = True, migrate: bool = True
) -> Database:
    """Open and migrate a database. `serving` keeps a second server off an SQLite file."""
    if is_postgres(address):
        try:
            from .postgres import PostgresDatabase
        except ModuleNotFoundError:
            from voronoi_client.extras import missing_extra_message

            raise CannotStart(missing_extra_message("PostgreSQL", "cluster")) from None
        return await PostgresDatabase.open(address, create=create, migrate=migrate)
    if "://" in address:
        raise CannotStart("The database is a file name or a postgresql:// address.")
    return await SqliteDatabase.open(address, serving=serving, create=create, migrate=migrate)
