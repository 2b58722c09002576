"""A browser without a screen: it follows links and fills in forms, in this process."""

import io

import lxml.html

from recon.web.app import create_app
from recon.web.doors import Door

PORT = 8750
ADDRESS = f"http://127.0.0.1:{PORT}"


class Page:
    def __init__(self, surfer, response):
        self.surfer, self.response, self.status = surfer, response, response.status_code
        self.url = response.request.full_path.rstrip("?")
        assert self.status != 500, self.url
        self.content = response.data
        if response.mimetype == "text/html":
            self.tree = lxml.html.fromstring(response.text)
            self.text = " ".join(self.tree.body.text_content().split())

    def follow(self, words):
        """The first link with those words, or failing that, with them among its words."""
        links = [(" ".join(a.text_content().split()), a) for a in self.tree.iter("a")]
        found = [a for text, a in links if text == words] or [a for t, a in links if words in t]
        assert found, f"no link {words!r} in: {self.text}"
        return self.surfer.get(found[0].get("href"))

    def fields(self, name):
        (form,) = self.tree.xpath("//form[@id=$name]", name=name)
        values = {}
        for key, value in form.form_values():
            values.setdefault(key, []).append(value)
        return form, values

    def submit(self, name, given=(), /, **more):
        """A value may be text, named bytes, or a list of either."""
        form, values = self.fields(name)
        values |= {key: _sent(value) for key, value in (dict(given) | more).items()}
        action = (form.get("action") or self.url).partition("#")[0] or self.url
        if form.method == "GET":
            return self.surfer.get(action.partition("?")[0], query_string=values)
        return self.surfer.post(action, values)

    def rows(self):
        """Of every table, as text."""
        lines = self.tree.xpath("//tbody/tr")
        return [[" ".join(cell.text_content().split()) for cell in row] for row in lines]


def _sent(value):
    if isinstance(value, list):
        return [_sent(each) for each in value]
    return (io.BytesIO(value.content), value.name) if hasattr(value, "content") else value


class Surfer:
    def __init__(self, folder=None, app=None):
        """With an `app`, a stranger to it. Otherwise the one person who serves `folder`."""
        self.app = app or create_app(folder, Door(PORT))
        self.door = self.app.extensions["door"]
        self.app.config["JOB_WAIT_SECONDS"] = 300
        self.client = self.app.test_client()
        if not app:
            self.client.get(f"/enter?key={self.door.secret}", base_url=ADDRESS)

    def get(self, url, **options):
        url = url.partition("#")[0]
        return Page(self, self.client.get(url, base_url=ADDRESS, follow_redirects=True, **options))

    def post(self, url, data, **options):
        options |= {"base_url": ADDRESS, "follow_redirects": True}
        return Page(self, self.client.post(url, data=data, **options))


def opened(book, path=""):
    """A page of a book from `tests.books`, such as "months/"."""
    return Surfer(book.folder.parent).get(f"/books/{book.folder.name}/{path}")
