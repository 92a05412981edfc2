from tests.desk.fixtures import desk, each_desk, plinths  # noqa: F401
from tests.postgres import database_url, postgres_server, postgres_url  # noqa: F401
