"""What a server has when a department shares it: accounts, an address, and perhaps a sign-on."""

from dataclasses import dataclass, field

from recon.accounts.directory import Directory
from recon.accounts.records import Account
from recon.accounts.sign_on_settings import SignOnSettings
from recon.book.roles import Person, Roles


@dataclass(frozen=True)
class Department:
    directory: Directory
    url: str = ""
    """As browsers reach it through a proxy, such as https://recon.example.com."""
    sign_on: SignOnSettings | None = None
    client_secret: str = field(default="", repr=False)

    def roles_by_groups(self, account: Account, book: str) -> Roles:
        return self.sign_on.roles_of(account.groups, book) if self.sign_on else frozenset()

    def person(self, account: Account, book: str) -> Person:
        given = account.roles.get(book, frozenset())
        return Person(account.name, given | self.roles_by_groups(account, book))

    def has_administrator(self) -> bool:
        by_group = self.sign_on and self.sign_on.administrators
        return bool(by_group) or self.directory.has_administrator()

    def administers(self, account: Account) -> bool:
        groups = self.sign_on.administrators if self.sign_on else ()
        return account.is_administrator or any(group in groups for group in account.groups)
