"""Tell a PostgreSQL address from a folder. No message repeats one, as it may hold a password."""

import re
from urllib.parse import quote

_SCHEMES = ("postgresql://", "postgres://")
_KEYWORD = re.compile(
    r"(?:^|\s)(?:host|hostaddr|port|dbname|user|password|passfile|service|options|ssl\w+"
    r"|connect_timeout|application_name|target_session_attrs|channel_binding)\s*="
)
# The user and hosts end at the database's name, or at the first of the parameters.
_URI = re.compile(r"(\w+://)([^/]*?)(/[^?]*)?(\?\w+=.*)?", re.DOTALL)


def is_address(text: str) -> bool:
    """Is the text an address in one of libpq's two forms, `postgresql://…` or `dbname=… user=…`?"""
    return text.startswith(_SCHEMES) or bool(
        re.match(r"\s*\w+\s*=", text) and _KEYWORD.search(text)
    )


def for_libpq(address: str) -> str:
    """The address with each @ in a name or a password escaped.

    libpq would take the first @ for the one before the host.
    """
    if not address.startswith(_SCHEMES):
        return address
    parts = _URI.fullmatch(address.removesuffix("?"))
    scheme, server, database, parameters = parts.groups("") if parts else ("", "", "", "")
    # Otherwise the start of a password would be taken for a port, and be quoted in an error.
    if not parts or ("@" in database and ":" in server and "@" not in server):
        raise ValueError(
            "In the address, write a / in a name or a password as %2F, and a ? as %3F."
        )
    user, at, hosts = server.rpartition("@")
    rest = (database + parameters).replace("@", "%40")
    return scheme + quote(user, safe=":%") + at + hosts + rest
