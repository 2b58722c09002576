"""A department's accounts: links, passwords, disabling, roles and the access log."""

import hashlib
import io
import re
import zipfile

import pytest

from recon import Book, NamedBytes, ReconError
from recon.accounts import directory, passwords
from recon.web import doors, slowing
from recon.web.sharing import Sharing
from tests.books import ENTRIES, ordinary_book
from tests.ledger.conftest import postgres  # noqa: F401
from tests.web.department import PASSWORD, REAL_HASHER, Department
from tests.web.surfing import ADDRESS

OTHER = "  copper violin ninety harbour "
NEW = {"name": "New Person", "login": "New.Person@example.com"}


@pytest.fixture
def department(tmp_path):
    return Department(ordinary_book(tmp_path, 1).folder.parent)


def twice(password):
    return {"new_password": password, "password_again": password}


def link_on(page):
    return page.tree.xpath("//input[@id='link']/@value")[0].removeprefix(ADDRESS)


def sign_in(department, login, password, **more):
    return department.stranger().get("/").submit("sign-in", login=login, password=password, **more)


def logged(department):
    return [(line.who, line.what) for line in department.directory.log()][::-1]


@pytest.mark.parametrize("database", ["SQLite", "PostgreSQL"])
def test_from_the_secret_link_to_a_preparer_at_work(tmp_path, request, database):
    def place():
        return request.getfixturevalue("postgres").new_database() if database != "SQLite" else ""

    Book.restore(
        NamedBytes("b.zip", ordinary_book(tmp_path, 1).backup_bytes()),
        tmp_path / "served" / "book", database=(ledger := place()),
    )  # fmt: skip
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RECON_DATABASE", ledger)
        department = Department(tmp_path / "served", accounts=place())
        first = department.stranger()
        secret = f"/enter?key={first.door.key_for_once()}"
        assert first.get(f"/enter?key={first.door.secret}").status == 401
        books = first.get(secret).submit("first", twice(PASSWORD), name="The Admin", login="admin")
        assert department.stranger().get(secret).status == 401
        assert first.get("/books/book/").status == 404
        person = books.follow("People").submit("invite", NEW)
        link = link_on(person.submit("roles", {"roles/book": "preparer"}))
        new = department.stranger()
        new.get(link)  # As a mail program may.
        assert new.get(link).submit("welcome", twice(OTHER)).url == "/books/book/"
        assert department.stranger().get(link).status == 404
        assert sign_in(department, " new.person@EXAMPLE.com", OTHER.strip()).status == 400
        assert sign_in(department, " new.person@EXAMPLE.com", OTHER).url == "/books/book/"
        new.get("/books/book/months/2007-01/").submit("close")
        assert Book(tmp_path / "served" / "book").closes()[0].closed_by == "New Person"
    assert logged(department) == [
        ("Not signed in", "Was refused GET /enter: status 401"),
        ("The Admin", "Became an administrator, by the server's link."),
        ("Not signed in", "Was refused GET /enter: status 401"),
        ("The Admin", "Was refused GET /books/book/: status 404"),
        ("The Admin", "Invited New Person."),
        ("The Admin", "Changed the roles of New Person from none to preparer."),
        ("New Person", "Chose a password by a link, and signed in."),
        ("Not signed in", "Opened a link that was wrong, used or out of date."),
        ("Not signed in", "Gave a password that was refused, for New Person."),
        ("New Person", "Signed in."),
    ]
    assert len(books.surfer.get("/people/log").submit("search", words="SIGNED %").rows()) == 0
    assert len(books.surfer.get("/people/log").submit("search", words="INVITED new").rows()) == 1


def test_a_password_is_kept_as_argon2id_at_no_less_than_owasps_cost():
    stored = REAL_HASHER.hash(PASSWORD)
    memory, passes = map(int, re.match(r"\$argon2id\$v=19\$m=(\d+),t=(\d+)", stored).groups())
    assert (memory >= 19 * 1024, passes >= 2) == (True, True)
    assert [passwords.matches(stored, given) for given in (PASSWORD, OTHER)] == [True, False]
    assert not passwords.matches(None, "")


@pytest.mark.parametrize("weak", ["Tr0ub4d&3x", "password1234", "a" * 40, "new person 2026"])
def test_a_weak_password_is_refused_and_not_sent_back(department, weak):
    link = link_on(department.person("administrator").get("/people/").submit("invite", NEW))
    page = department.stranger().get(link).submit("welcome", twice(weak))
    assert page.tree.xpath("//input[@aria-invalid]/@name") == ["new_password"]
    assert weak.encode() not in page.content
    assert page.submit("welcome", twice(OTHER)).status == 200


def test_two_accounts_never_have_one_name_or_login(department):
    people = department.person("administrator").get("/people/")
    people.submit("invite", NEW)
    assert (
        "too like that of New Person" in people.submit("invite", name="NEW-pérson", login="x").text
    )
    assert "is taken" in people.submit("invite", name="Other", login=NEW["login"].upper()).text


def test_a_link_runs_out(department, monkeypatch):
    monkeypatch.setattr(directory, "INVITATION_HOURS", 0)
    _, key = department.directory.invite(**NEW, by=directory.Actor("test"))
    assert "no longer works" in department.stranger().get(f"/welcome?key={key}").text


@pytest.mark.parametrize("form", ["reset", "state", "visits"])
def test_an_administrator_ends_a_visit_at_once(department, form):
    reader, administrator = department.person("reader"), department.person("administrator")
    assert reader.get("/books/book/").status == 200
    page = administrator.get(f"/people/{reader.account.number}").submit(form)
    assert reader.get("/books/book/").status == 401
    again = sign_in(department, reader.account.login, PASSWORD)
    assert (again.status == 200) == (form == "visits")
    if form == "reset":
        first, second = link_on(page), link_on(page.submit("reset"))
        assert [reader.get(link).status for link in (first, second)] == [404, 200]


def test_an_administrator_cannot_lock_themselves_out(department):
    own = department.person("administrator")
    page = own.get(f"/people/{own.account.number}")
    assert "Another administrator must" in page.submit("roles", administrator=[]).text
    _, values = page.fields("roles")
    assert "Another administrator must" in own.post(f"{page.url}/state", values).text
    assert department.directory.has_administrator()


def test_roles_are_not_overwritten_unseen_and_an_auditor_keeps_no_books(department):
    number = department.person("reader").account.number
    one, two = (department.person("administrator").get(f"/people/{number}") for _ in range(2))
    assert "cannot also be" in one.submit("roles", {"roles/book": ["auditor", "preparer"]}).text
    one.submit("roles", {"roles/book": "counsel"})
    assert "nothing was saved" in two.submit("roles", {"roles/book": "approver"}).text
    assert department.directory.account(number).roles == {"book": {"counsel"}}


def test_changing_a_password_takes_the_old_one_and_ends_other_visits(department):
    here, there = department.person("reader"), department.person("reader")
    page = here.get("/account").submit("password", twice(OTHER), password="wrong")
    assert "not your present password" in page.text
    assert OTHER.strip() not in page.content.decode()
    assert "is changed" in page.submit("password", twice(OTHER), password=PASSWORD).text
    assert [each.get("/account").status for each in (here, there)] == [200, 401]


def test_wrong_passwords_are_slowed_alike_for_a_known_and_an_unknown_login(department, monkeypatch):
    known = department.person("reader").account.login
    for login in (known, "nobody"):
        pages = [sign_in(department, login, "wrong") for _ in range(6)]
        assert [page.status for page in pages] == [400] * 5 + [429]
        assert "do not match" in pages[0].text
    assert sign_in(department, known, PASSWORD).status == 429
    monkeypatch.setattr(slowing, "FIRST_WAIT_SECONDS", 0)
    assert sign_in(department, known, PASSWORD).status == 200
    assert "nobody" not in repr(logged(department))


def test_one_password_tried_on_many_logins_is_slowed_too(department):
    tried = [sign_in(department, f"login {n}", "wrong").status for n in range(31)]
    assert tried == [400] * 30 + [429]


def test_signing_in_needs_the_forms_token_gives_a_new_cookie_and_stays_on_this_site(department):
    given = {"login": department.person("reader").account.login, "password": PASSWORD}
    stranger = department.stranger()
    assert stranger.post("/sign-in", given).status == 403
    asked = stranger.get("/books/book/ledger/?words=INV")
    before = stranger.client.get_cookie(stranger.door.cookie, domain="127.0.0.1").value
    assert asked.submit("sign-in", given).url == "/books/book/ledger/?words=INV"
    assert stranger.client.get_cookie(stranger.door.cookie, domain="127.0.0.1").value != before
    assert sign_in(department, **given, next="//other.invalid/").url == "/books/book/"


def test_what_was_typed_outlasts_a_visit_that_ran_out(department, monkeypatch):
    preparer = department.person("preparer")
    _, values = preparer.get("/books/book/settings/public").fields("leave")
    monkeypatch.setattr(doors, "SHARED_IDLE_SECONDS", -1)
    values |= {"words": "A long answer"}
    page = preparer.post("/books/book/settings/public", values, headers={"Origin": ADDRESS})
    assert (page.status, "A long answer" in page.text) == (401, True)


def test_jobs_uploads_and_refusals_are_their_owners(department):
    auditor, other = department.person("auditor"), department.person("auditor", "Second Auditor")
    job = auditor.get("/books/book/ledger/backup").submit("backup")
    file = job.tree.xpath("//ul[@class='downloads']//a/@href")[0]
    files = auditor.get("/books/book/files/")
    form = files.tree.xpath("//form[.//input[@type='file']]/@id")[0]
    upload = files.submit(form, files=NamedBytes("mine.csv", ENTRIES.encode()))
    refusal = auditor.get("/books/book/ledger/verify").submit("verify", head="my own words")
    assert [other.get(url).status for url in (job.url, file)] == [404, 404]
    assert "mine.csv" in upload.text
    assert "mine.csv" not in other.get(upload.url).text + other.get("/books/book/files/").text
    assert "my own words" in refusal.text
    assert b"my own words" not in other.get(refusal.url).content
    assert auditor.get(file).status == 200
    department.person("reader", "First Auditor")
    assert auditor.get(file).status == 404
    assert "mine.csv" not in department.person("preparer", "First Auditor").get(upload.url).text


def test_downloads_and_refusals_are_logged_and_no_secret_is_in_a_backup_or_the_log(tmp_path):
    department = Department(ordinary_book(tmp_path, 1).folder)  # The accounts lie inside the book.
    auditor = department.person("auditor")
    auditor.get("/books/book/files/").follow("Download")
    backup = auditor.get("/books/book/ledger/backup").submit("backup").follow("book-backup").content
    assert auditor.get("/people/").status == 403
    lines = department.directory.log()[:3][::-1]
    assert [re.split(", with|:", line.what)[0] for line in lines] == [
        "Downloaded a csv file from /books/book/ledger/sources/6/download",
        "Downloaded a zip file from Backing up",
        "Was refused GET /people/",
    ]
    assert hashlib.sha256(backup).hexdigest() in lines[1].what
    assert (lines[0].who, lines[0].book, lines[0].address) == ("First Auditor", "book", "127.0.0.1")
    archive = zipfile.ZipFile(io.BytesIO(backup))
    held = b"".join(map(archive.read, archive.namelist())) + repr(logged(department)).encode()
    assert not re.search(b"argon2|example.com|" + PASSWORD.encode(), held)


def test_a_new_book_needs_approval_and_inherits_no_roles(tmp_path):
    department = Department(tmp_path)
    administrator = department.person("administrator")
    by = directory.Actor("test")
    department.directory.set_roles(administrator.account, {"acme-book": ["auditor"]}, True, by)
    page = administrator.get("/new/mv").submit("new", company="Acme", first_period="2007-01")
    assert "give people their roles" in page.text
    assert administrator.get("/books/acme-book/").status == 404
    assert Book(tmp_path / "acme-book").needs_approval


@pytest.mark.parametrize(
    ("host", "given", "words"),
    [
        ("192.0.2.1", {}, "only through a proxy"),
        ("127.0.0.1", {"url": "https://recon.example.com"}, "only through a proxy"),
        ("127.0.0.1", {"url": "http://recon.example.com", "proxy": "127.0.0.1"}, "https://"),
        ("127.0.0.1", {"url": "https://example.com/recon", "proxy": "127.0.0.1"}, "nothing after"),
        ("127.0.0.1", {"url": "https://recon.example.com", "proxy": "*"}, "not an IP address"),
    ],
)
def test_a_server_that_would_lack_tls_is_refused(tmp_path, host, given, words):
    with pytest.raises(ReconError, match=words):
        Sharing(**given).department(tmp_path, host)


def test_the_first_link_runs_out(department, monkeypatch):
    monkeypatch.setattr(doors, "KEY_SECONDS", 0)
    stranger = department.stranger()
    assert stranger.get(f"/enter?key={stranger.door.key_for_once()}").status == 401


def test_trouble_with_a_book_names_no_place_on_the_server(department):
    reader = department.person("reader")
    (department.folder / "book" / "ledger.db").unlink()
    page = reader.get("/books/book/")
    assert "book/ledger.db is missing" in page.text
    assert department.folder.name not in page.text
