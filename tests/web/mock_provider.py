"""An OpenID Connect provider on loopback, which can be made to answer wrongly."""

import base64
import hashlib
import secrets
import threading
import time
from contextlib import contextmanager
from urllib.parse import urlencode

from flask import Flask, abort, redirect, request
from joserfc import jwt
from joserfc.jwk import RSAKey
from werkzeug.serving import make_server

CLIENT, SECRET = "rider-recon", "made-up-client-secret"
KEY = RSAKey.generate_key(2048, {"kid": "one"})


class Provider:
    def __init__(self):
        self.app, self.issuer, self.codes = Flask(__name__), "", {}
        self.reset()
        self.app.get("/.well-known/openid-configuration")(self.metadata)
        self.app.get("/keys")(self.keys)
        self.app.get("/authorize")(self.authorize)
        self.app.post("/token")(self.token)

    def reset(self):
        self.claims = {"sub": "u-1", "name": "Signed-On Preparer", "groups": ["accounting", "gym"]}
        self.sign = lambda claims: jwt.encode({"alg": "RS256", "kid": "one"}, claims, KEY)

    def metadata(self):
        paths = {
            "authorization_endpoint": "authorize",
            "token_endpoint": "token",
            "jwks_uri": "keys",
        }
        found = {name: f"{self.issuer}/{path}" for name, path in paths.items()}
        algorithms = {"id_token_signing_alg_values_supported": ["RS256", "HS256", "none"]}
        return {"issuer": self.issuer, **found, **algorithms}

    def keys(self):
        return {"keys": [KEY.as_dict(private=False)]}

    def authorize(self):
        self.codes[code := secrets.token_urlsafe()] = asked = request.args.to_dict()
        return redirect(
            f"{asked['redirect_uri']}?{urlencode({'code': code, 'state': asked['state']})}"
        )

    def token(self):
        asked = self.codes.pop(request.form["code"], None) or abort(400)
        proof = hashlib.sha256(request.form["code_verifier"].encode()).digest()
        given = request.authorization
        if (given.username, given.password) != (CLIENT, SECRET):
            abort(401)
        if base64.urlsafe_b64encode(proof).decode().rstrip("=") != asked["code_challenge"]:
            abort(400)
        now = int(time.time())
        own = {
            "iss": self.issuer,
            "aud": CLIENT,
            "iat": now,
            "exp": now + 300,
            "nonce": asked["nonce"],
        }
        answer = {"access_token": "unused", "token_type": "Bearer", "userinfo": self.claims}
        signed = self.sign(own | self.claims)
        return answer | ({"id_token": signed} if signed else {})


@contextmanager
def running_provider():
    provider = Provider()
    server = make_server("127.0.0.1", 0, provider.app)
    provider.issuer = f"http://127.0.0.1:{server.port}"
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield provider
    server.shutdown()
