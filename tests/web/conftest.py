import pytest
from jinja2 import FileSystemBytecodeCache

from recon.web import pages


@pytest.fixture(scope="session", autouse=True)
def templates_compiled_once(tmp_path_factory):
    """A server compiles each template once, but nearly every test starts an application."""
    compiled, install = FileSystemBytecodeCache(tmp_path_factory.mktemp("jinja")), pages.install

    def install_with_cache(app):
        install(app)
        app.jinja_env.bytecode_cache = compiled

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pages, "install", install_with_cache)
        yield
