"""The settings of a server that a department shares, checked before it listens."""

import ipaddress
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from recon.accounts.directory import Directory
from recon.accounts.sign_on_settings import LOOPBACK_NAMES, read_sign_on
from recon.core.errors import ReconError
from recon.web.department import Department

ACCOUNTS_FILE = Path(".recon-accounts", "accounts.db")
SECRET_VARIABLE = "RECON_SIGN_ON_SECRET"


@dataclass(frozen=True)
class Sharing:
    url: str = ""
    proxy: str = ""
    accounts: str = ""
    """A PostgreSQL URL. By default they are in a file in the folder that is served."""
    sign_on: Path | None = None
    client_secret: str = field(default="", repr=False)
    new_administrator: bool = False

    def department(self, folder: Path, host: str) -> Department:
        if bool(self.url) != bool(self.proxy) or not (self.url or host in LOOPBACK_NAMES):
            raise ReconError(
                "Other computers reach a shared server only through a proxy that has TLS. Give "
                "both the address that people will use, with «Public address», and the proxy's "
                "own, with «Proxy»."
            )
        url = _origin(self.url) if self.url else ""
        if self.proxy and not _is_ip_address(self.proxy):
            raise ReconError(f'«Proxy»: "{self.proxy}" is not an IP address, such as 127.0.0.1.')
        settings = read_sign_on(self.sign_on) if self.sign_on else None
        if settings and not self.client_secret:
            raise ReconError(f"Put the sign-on's client secret in the variable {SECRET_VARIABLE}.")
        directory = Directory(self.accounts or folder / ACCOUNTS_FILE)
        return Department(directory, url, settings, self.client_secret)


def _origin(url: str) -> str:
    """As a browser writes it."""
    try:
        parts = urlsplit(url)
        host, port = parts.hostname or "", parts.port
    except ValueError:
        host = ""
    if (
        not host
        or not url.isascii()
        or url.rstrip("/").lower() != f"https://{parts.netloc.rpartition('@')[2].lower()}"
    ):
        raise ReconError(
            f'«Public address»: "{url}" cannot be used. Give https:// and a name, with nothing '
            "after it but a port, such as https://recon.example.com."
        )
    return f"https://{parts.netloc.lower()}".removesuffix(":443" * (port == 443))


def _is_ip_address(text: str) -> bool:
    try:
        ipaddress.ip_address(text)
    except ValueError:
        return False
    return True
