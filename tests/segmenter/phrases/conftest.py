import pytest

from chrg_py import Segmenter


@pytest.fixture(scope="module", params=["default", "ud", "pku", "characters"])
def any_segmenter(request):
    """These cut numbers in different ways, and the last gives each Chinese character by itself."""
    options = {
        "ud": {"standard": "ud"},
        "pku": {"tagset": "pku"},
        "characters": {"lexicon": ["的"]},
    }
    return Segmenter(**options.get(request.param, {}))
