"""The order desk's page and HTTP API. All but `accounts` need the `web` extra, so nothing is imported here."""
