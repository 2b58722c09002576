"""A shared server in this process, and made-up people who sign in to it."""

from argon2 import PasswordHasher

from recon.accounts import passwords
from recon.accounts.access_log import Actor
from recon.web.app import create_app
from recon.web.doors import Door
from recon.web.sharing import Sharing
from recon.web.shelf import Shelf
from tests.web.surfing import PORT, Surfer

PASSWORD = "quartz meadow lantern sixty"
REAL_HASHER = passwords.HASHER
passwords.HASHER = PasswordHasher(
    time_cost=1, memory_cost=8, parallelism=1
)  # A hash states its cost.


def login_of(name):
    return name.lower().replace(" ", ".") + "@example.com"


def enrol(directory, folder, roles, name=None):
    """An account with these roles, such as "preparer approver", in every book that is there now."""
    name, by = name or f"First {roles.title() or 'Outsider'}", Actor("the tests")
    account = next((each for each in directory.accounts() if each.name == name), None)
    if account is None:
        account = directory.use_link(directory.invite(name, login_of(name), by)[1], PASSWORD, "")
    held = [role for role in roles.split() if role != "administrator"]
    books = dict.fromkeys(Shelf(folder).folders(), held)
    directory.set_roles(account, books, "administrator" in roles, by)
    return directory.account(account.number)


class Department:
    def __init__(self, folder, **sharing):
        self.folder = folder
        shared = Sharing(**sharing).department(folder, "127.0.0.1")
        self.directory, self.app = shared.directory, create_app(folder, Door(PORT, shared))

    def stranger(self):
        return Surfer(app=self.app)

    def person(self, roles, name=None):
        """Signed in. The name is by default such as "First Auditor"."""
        surfer = self.stranger()
        surfer.account = enrol(self.directory, self.folder, roles, name)
        given = {"login": surfer.account.login, "password": PASSWORD, "next": "/account"}
        assert surfer.get("/sign-in").submit("sign-in", given).url == "/account"
        return surfer
