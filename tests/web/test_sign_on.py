"""The company's sign-on, against a provider that these tests start."""

import base64
import json

import pytest
import requests
from joserfc import jwt
from joserfc.jwk import OctKey, RSAKey

from recon import Book, ReconError
from recon.accounts.access_log import Actor
from tests.books import ordinary_book, write
from tests.manual import blocks, page
from tests.web.department import Department
from tests.web.mock_provider import CLIENT, KEY, SECRET, running_provider
from tests.web.surfing import ADDRESS


@pytest.fixture(scope="module")
def started():
    with running_provider() as provider:
        yield provider


@pytest.fixture
def provider(started, monkeypatch):
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    started.reset()
    return started


def department_of(folder, issuer, secret=SECRET):
    settings = write(
        folder / "sign-on.toml", f'issuer = "{issuer}"', f'client_id = "{CLIENT}"',
        'administrators = ["it"]', "[books.book]", 'preparer = ["accounting"]',
        '[books."*"]', 'auditor = ["audit"]',
    )  # fmt: skip
    return Department(folder, sign_on=settings, client_secret=secret)


@pytest.fixture
def department(tmp_path, provider):
    return department_of(ordinary_book(tmp_path, 1).folder.parent, provider.issuer)


def way_back(surfer, start="/books/book/months/"):
    """The address to which the provider sends the browser."""
    link = surfer.get(start).tree.xpath("//a[contains(., 'sign-on')]/@href")[0]
    onward = surfer.client.get(link, base_url=ADDRESS).location
    return requests.get(onward, allow_redirects=False).headers["Location"].removeprefix(ADDRESS)


def signed_on(department):
    surfer = department.stranger()
    return surfer.get(way_back(surfer))


def test_groups_give_roles_and_the_work_is_authenticated(department):
    months = signed_on(department)
    assert (months.url, "Signed-On Preparer, preparer" in months.text) == (
        "/books/book/months/",
        True,
    )
    months.follow("January 2007").submit("close")
    with Book(department.folder / "book").ledger.reading() as ledger:
        (event,) = ledger.events("close")
    assert (event.done_by, event.authenticated) == ("Signed-On Preparer", True)
    assert [account.groups for account in department.directory.accounts()] == [("accounting",)]
    assert months.surfer.get("/people/").status == 403


def test_a_change_of_groups_holds_for_every_visit_and_is_logged(department, provider):
    earlier = signed_on(department).surfer
    provider.claims |= {"groups": ["audit", "accounting", "it"], "name": "A New Name"}
    assert "Signed-On Preparer, auditor" in signed_on(department).text
    assert earlier.get("/people/").status == 200
    provider.claims["groups"] = []
    assert "no access here" in signed_on(department).text
    assert earlier.get("/books/book/").status == 404
    assert [line.what for line in department.directory.log("came with")][::-1] == [
        "Came with the groups accounting.",
        "Came with the groups accounting, audit and it.",
        "Came with no group.",
    ]


def test_a_name_never_leads_to_someone_elses_account(department, provider):
    department.person("administrator counsel", "Signed-On Preparer")
    page = signed_on(department)
    assert "Signed-On Preparer (2), preparer" in page.text
    assert page.surfer.get("/people/").status == 403


def test_nobody_without_a_group_gets_an_account_and_a_disabled_one_stays_out(department, provider):
    provider.claims["groups"] = "gym"
    assert (signed_on(department).status, department.directory.accounts()) == (403, [])
    provider.claims["groups"] = "accounting"
    assert signed_on(department).status == 200
    department.directory.set_disabled(department.directory.accounts()[0], True, Actor("test"))
    assert signed_on(department).status == 403


def unsigned(claims):
    parts = (json.dumps(part).encode() for part in ({"alg": "none", "kid": "one"}, claims))
    return ".".join(base64.urlsafe_b64encode(part).decode().rstrip("=") for part in parts) + "."


WRONG_SIGNATURES = {
    "none": unsigned,
    "missing": lambda claims: None,
    "another key": lambda claims: jwt.encode(
        {"alg": "RS256", "kid": "one"}, claims, RSAKey.generate_key(2048)
    ),
    "the public key as a secret": lambda claims: jwt.encode(
        {"alg": "HS256", "kid": "one"}, claims, OctKey.import_key(KEY.as_dict()["n"])
    ),
}
WRONG_CLAIMS = {
    "issuer": {"iss": "https://other.invalid"}, "audience": {"aud": "another", "azp": CLIENT},
    "expiry": {"exp": 1}, "nonce": {"nonce": "another"}, "subject": {"sub": ""},
    "no nonce": {"nonce": "another", "nonce_supported": False},
}  # fmt: skip


@pytest.mark.parametrize("fault", [*WRONG_SIGNATURES, *WRONG_CLAIMS])
def test_a_token_that_is_wrong_lets_nobody_in(department, provider, fault):
    provider.sign = WRONG_SIGNATURES.get(fault, provider.sign)
    provider.claims |= WRONG_CLAIMS.get(fault, {})
    page = signed_on(department)
    assert (page.status, page.surfer.get("/account").status) == (403, 401)
    assert department.directory.accounts() == []


def test_an_answer_works_once_and_only_in_the_browser_that_asked(department):
    own, other = department.stranger(), department.stranger()
    back = way_back(own)
    way_back(other)
    assert [surfer.get(back).status for surfer in (other, own, own)] == [403, 200, 403]


def test_a_wrong_secret_or_issuer_is_said_plainly(tmp_path, provider):
    assert "could not be trusted" in signed_on(department_of(tmp_path, provider.issuer, "no")).text
    assert department_of(tmp_path, provider.issuer + "/").stranger().get("/sign-on").status == 403
    with pytest.raises(ReconError, match=r"issuer.*https://"):
        department_of(tmp_path, "http://sign-on.invalid")


def test_the_manuals_settings_are_read(tmp_path):
    (text,) = (text for label, text in blocks(page("department.md")) if label == ["toml"])
    department = Department(tmp_path, sign_on=write(tmp_path / "a.toml", text), client_secret="x")
    settings = department.app.extensions["door"].department.sign_on
    assert settings.roles_of(["internal-audit"], "any-book") == {"auditor"}
