"""The company's sign-on, by OpenID Connect: the code flow, with PKCE, a state and a nonce."""

import logging
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from flask import Blueprint, abort, current_app, redirect, request, session, url_for
from flask.blueprints import BlueprintSetupState
from werkzeug import Response

from recon.accounts.sign_on_settings import SignOnSettings, is_safe_address
from recon.book.roles import NotAllowedError
from recon.core.errors import ReconError
from recon.web import forms
from recon.web.access import STRANGERS, actor, department, needs
from recon.web.doors import Door, door

pages = Blueprint("entry_sign_on", __name__, url_prefix="/sign-on")
SECONDS_TO_ANSWER, SECONDS_TO_RETURN, CLOCKS_DIFFER_BY = 10, 600, 60
ENDPOINTS = ("authorization_endpoint", "token_endpoint", "jwks_uri")
SIGNATURES = ("RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512")
NAMES = ("name", "preferred_username", "email", "sub")


@pages.record_once
def _install(state: BlueprintSetupState) -> None:
    own: Door = state.app.extensions["door"]
    if not (own.department and (settings := own.department.sign_on)):
        return
    try:
        from authlib.integrations.flask_client import OAuth
    except ImportError:
        raise ReconError(
            "The company's sign-on needs an extra part. Install it from rider-recon's folder "
            'with: pip install ".[sso]"',
            code="not_installed",
        ) from None
    # This cookie holds only a sign-on that is under way.
    state.app.secret_key = secrets.token_bytes(32)
    state.app.config |= {
        "SESSION_COOKIE_NAME": f"{own.cookie}-sign-on", "SESSION_COOKIE_SECURE": own.is_secure,
        "SESSION_COOKIE_SAMESITE": "Lax", "PERMANENT_SESSION_LIFETIME": SECONDS_TO_RETURN,
    }  # fmt: skip
    state.app.extensions["sign_on"] = OAuth(state.app).register(
        "company",
        client_id=settings.client_id,
        client_secret=own.department.client_secret,
        server_metadata_url=f"{settings.issuer.rstrip('/')}/.well-known/openid-configuration",
        client_kwargs={
            "scope": " ".join(dict.fromkeys(["openid", *settings.scopes])),
            "code_challenge_method": "S256",
            "default_timeout": SECONDS_TO_ANSWER,
        },
    )


@pages.app_template_global()
def has_sign_on() -> bool:
    return "sign_on" in current_app.extensions


def _settings() -> SignOnSettings:
    return department().sign_on or abort(404)


@contextmanager
def _provider(settings: SignOnSettings) -> Iterator[Any]:
    """Whatever goes wrong with it, nobody gets in."""
    try:
        client = current_app.extensions["sign_on"]
        stated = client.load_server_metadata()
        if stated["issuer"] != settings.issuer:
            raise ValueError(f"it calls itself {stated['issuer']!r}")
        if not all(is_safe_address(stated[name]) for name in ENDPOINTS):
            raise ValueError("it names an address without TLS")
        stated["id_token_signing_alg_values_supported"] = list(SIGNATURES)
        yield client
    except Exception as error:
        # Only the kind of a library's error, whose words may quote a token.
        why = str(error) if type(error) is ValueError else type(error).__name__
        logging.getLogger(__name__).warning("The company's sign-on failed: %s", why)
        raise NotAllowedError(
            "The company's sign-on could not be reached, or its answer could not be trusted. "
            "Try again. If that fails, tell your administrator."
        ) from None


@pages.get("")
@needs(STRANGERS)
def begin() -> Response:
    with _provider(_settings()) as client:
        session.clear()
        session["next"] = forms.own_address(request.args.get("next", "")[:500])
        onward: Response = client.authorize_redirect(door().url + url_for(".finish"))
    return onward


@pages.get("/back")
@needs(STRANGERS)
def finish() -> Response:
    settings, directory = _settings(), department().directory
    onward = session.pop("next", url_for("start.front"))
    with _provider(settings) as client:
        wanted = {"iss": settings.issuer, "aud": settings.client_id}
        options = {name: {"essential": True, "values": [value]} for name, value in wanted.items()}
        token = client.authorize_access_token(claims_options=options, leeway=CLOCKS_DIFFER_BY)
        claims = _signed_claims(token)
        subject = f"{settings.issuer} {claims['sub']}"
    name = next(str(claims[key]) for key in NAMES if claims.get(key))
    groups = [
        group for group in settings.groups if group in _listed(claims.get(settings.groups_claim))
    ]
    account = None
    if groups or directory.knows(subject):
        account = directory.signed_on(subject, name, groups, actor().address)
    if not account or not groups or account.is_disabled:
        raise NotAllowedError(
            f"The company's sign-on knows you as {name}, but you have no access here. "
            "Ask your administrator."
        )
    directory.note(actor()._replace(name=account.name), "Signed in, by the company's sign-on.")
    door().admit(response := redirect(onward, 303), account)
    return response


def _signed_claims(token: Mapping[str, Any]) -> Mapping[str, Any]:
    """Authlib puts them there once it has checked an ID token, and skips that if there is none."""
    claims: Mapping[str, Any] = token["userinfo"]
    if not token.get("id_token") or not str(claims["sub"] or "").isprintable() or not claims["sub"]:
        raise ValueError("it gave no ID token that names someone")
    return claims


def _listed(claim: object) -> list[object]:
    return list(claim) if isinstance(claim, list) else [claim]
