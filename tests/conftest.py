import os

pytest_plugins = ["toy_corpus"]


def pytest_configure(config):
    # The tests compile hundreds of grammars, which should not crowd the user's own cache.
    os.environ["CHRG_CACHE_DIR"] = str(config.rootpath / ".pytest_cache" / "chrg")
