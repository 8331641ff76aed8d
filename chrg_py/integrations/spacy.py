"""The spaCy tokenizer `chrg_py.Tokenizer.v1`, which spaCy finds through its entry point.

Much of this module deals with saving and loading. spaCy loads a pipeline in two steps: it creates
the tokenizer from the settings in config.cfg, and then calls its `from_disk`. The saved data is
either ours (see saved_settings.py) or, if this tokenizer replaces one of spaCy's, that
tokenizer's data, which is ignored.
"""

import inspect
import json
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import srsly
from spacy.language import Language
from spacy.parts_of_speech import IDS as UNIVERSAL_TAGS
from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import load_config

from chrg_py.files import FilePath, atomic_output, read_bytes
from chrg_py.integrations.saved_settings import SavedSettings
from chrg_py.lazy import cached_property
from chrg_py.segmenter.api import Segmenter
from chrg_py.segmenter.results import Segmentation

_NAME = "chrg_py.Tokenizer.v1"
_FILE_NAME_IN_FOLDER = "chrg_py"


def create_tokenizer(
    method: str = "best",
    lexicon: str | list[str] | None = None,
    model: str | None = None,
    standard: str = "common",
    user_dict: str | list[str] | None = None,
    rules: str | list[str] | None = None,
    pos: bool = False,
    encoding: str | None = None,
    force_dict: str | list[str] | None = None,
    tagset: str = "upos",
    segmenter: str | None = None,
) -> Callable[[Language], "Tokenizer"]:
    """Return spaCy's factory for the tokenizer. The settings are those of `Segmenter`.

    Args:
        segmenter: Unused. It is a setting of spaCy's own Chinese tokenizer, and stays in the
            configuration when a pipeline is loaded with this tokenizer instead.
    """
    settings = {name: value for name, value in locals().items() if name in _DEFAULTS}
    return lambda nlp: Tokenizer(nlp, settings)


_DEFAULTS = {
    name: parameter.default
    for name, parameter in inspect.signature(create_tokenizer).parameters.items()
    if name != "segmenter"
}


class Tokenizer:
    """Turns a text into a `Doc` whose `text` is exactly the input, whitespace included."""

    def __init__(self, nlp: Language, settings: dict[str, Any]) -> None:
        self.vocab = nlp.vocab
        self._nlp: Language | None = nlp
        self._saved = SavedSettings(settings)
        self._update_config()

    @cached_property
    def segmenter(self) -> Segmenter:
        """Built on first use, because the files that it needs may arrive only with `from_disk`."""
        return self._saved.make()

    def __call__(self, text: str) -> Doc:
        return self._as_doc(self.segmenter.segment(text))

    def pipe(self, texts: Iterable[str], **_: object) -> Iterator[Doc]:
        """Tokenize many texts, faster than one by one."""
        return map(self._as_doc, self.segmenter.segment_many(texts))

    def score(self, examples: Iterable[Example], **_: object) -> dict[str, Any]:
        """Return the token scores of `spacy evaluate`."""
        return Scorer.score_tokenization(examples)

    def to_bytes(self, **_: object) -> bytes:
        """Return the settings and the files, without any pickle."""
        self.segmenter  # noqa: B018 - making it reads the files
        return self._saved.to_bytes()

    def from_bytes(self, data: bytes, **_: object) -> Self:
        """Load what `to_bytes` saved. Data saved by one of spaCy's own tokenizers is ignored."""
        return self._restore(data, "<bytes>", {})

    def to_disk(self, path: FilePath, **_: object) -> None:
        """Write `to_bytes` to a file."""
        with atomic_output(_file_at(path), binary=True) as file:
            file.write(self.to_bytes())

    def from_disk(self, path: FilePath, **options: object) -> Self:
        """As `from_bytes`, but settings that were given to `spacy.load` replace the saved ones."""
        file = _file_at(path)
        if not file.exists() and Path(path, "cfg").is_file():
            return self._update_config()  # the folder of spaCy's Chinese tokenizer
        overrides = {}
        configuration = Path(path).with_name("config.cfg")
        # Only a pipeline passes `options`. It has already read config.cfg and applied the user's
        # overrides, so the overrides are the settings in which its config differs from the file.
        if options and self._nlp is not None and configuration.is_file():
            written, wanted = map(_settings_in, (load_config(configuration), self._nlp.config))
            overrides = {name: wanted[name] for name in _DEFAULTS if wanted[name] != written[name]}
        return self._restore(read_bytes(file), os.fspath(file), overrides)

    def __getstate__(self) -> dict[str, Any]:
        return {"vocab": self.vocab, "nlp": self._nlp, "saved": self.to_bytes()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.vocab, self._nlp = state["vocab"], state.get("nlp")
        if "saved" in state:
            self._saved = SavedSettings.from_bytes(state["saved"], "<pickle>", _DEFAULTS)
        else:  # pickled by the first release
            self._saved = SavedSettings(_DEFAULTS | state["_settings"], state["_files"])

    def _restore(self, data: bytes, name: str, overrides: dict[str, Any]) -> Self:
        if not _is_from_spacy_tokenizer(data):
            saved = SavedSettings.from_bytes(data, name, _DEFAULTS).changed(overrides)
            self.segmenter, self._saved = saved.make(), saved
        return self._update_config()

    def _update_config(self) -> Self:
        """Record this tokenizer in the pipeline's config, from which spaCy will recreate it."""
        section = {"@tokenizers": _NAME, **self._saved.settings}
        if self._nlp is not None and _settings_in(self._nlp.config) != section:
            # A config treats $ as the start of a variable, and cannot hold `Path` objects.
            escaped = json.dumps(section, default=os.fspath).replace("$", "$$")
            self._nlp.config["nlp"]["tokenizer"] = json.loads(escaped)
        return self

    def _as_doc(self, segmentation: Segmentation) -> Doc:
        text, done = segmentation.text, 0
        tokens: list[tuple[str, bool, str]] = []  # text, whether a space follows, tag
        # As in spaCy's own tokenizer, one space after a token is stored with that token. Any
        # other whitespace is a token of its own.
        for word, start, end, tag in segmentation:
            if done < start:
                tokens.append((text[done:start], False, "SPACE"))
            spaced = text.startswith(" ", end)
            tokens.append((word, spaced, tag or ""))
            done = end + spaced
        if done < len(text):
            tokens.append((text[done:], False, "SPACE"))
        words, spaces, tags = ([token[field] for token in tokens] for field in range(3))
        annotations: dict[str, Any] = {"words": words, "spaces": spaces}
        settings = self._saved.settings
        if settings["pos"] or settings["tagset"] != "upos":
            # spaCy's trained components do not overwrite an attribute, so leave theirs unset.
            if not self._is_assigned_later("token.tag"):
                annotations["tags"] = ["_SP" if tag == "SPACE" else tag for tag in tags]
            if not self._is_assigned_later("token.pos"):
                annotations["pos"] = [tag if tag in UNIVERSAL_TAGS else "" for tag in tags]
        return Doc(self.vocab, **annotations)

    def _is_assigned_later(self, attribute: str) -> bool:
        nlp = self._nlp
        return nlp is not None and any(
            attribute in nlp.get_pipe_meta(name).assigns for name in nlp.pipe_names
        )


def _settings_in(configuration: Any) -> dict[str, Any]:
    return _DEFAULTS | dict(configuration.interpolate()["nlp"]["tokenizer"])


def _file_at(path: FilePath) -> Path:
    """Return `path`, or a file inside it if spaCy's Chinese tokenizer has left a folder there."""
    return Path(path, _FILE_NAME_IN_FOLDER) if os.path.isdir(path) else Path(path)


def _is_from_spacy_tokenizer(data: bytes) -> bool:
    """Recognise the msgpack of spaCy's Chinese tokenizer or its rule-based one, by their keys."""
    with suppress(ValueError, TypeError):
        return bool({"cfg", "prefix_search"} & set(srsly.msgpack_loads(data)))
    return False
