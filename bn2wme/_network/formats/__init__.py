"""Reads a network from a file, whose format is recognised from its first words.

To add a format, write a module with a function `read(text) -> Draft` and list it in `_READERS`.
"""

from __future__ import annotations

import importlib
import os
import re

from bn2wme._base.errors import LimitError, NetworkError
from bn2wme._base.notes import warn, with_doubts
from bn2wme._base.quoting import quote
from bn2wme._network.draft import Draft
from bn2wme._network.network import Network, finish
from bn2wme._network.pgmpy_models import PgmpyModel, is_model, read_model
from wme_engine.text_input import TextError, TextSource, read_text, source_name

# How each format begins, after comments and any XML prologue. Only the one that fits is imported.
_READERS = (
    ("bif", r"network\b|variable\b|probability\s*\("),
    ("dsc", r"belief\s+network\b"),
    ("net", r"(?:net|class|(?:discrete\s+|continuous\s+)?node|decision|utility|potential)\b"),
    ("xmlbif", r"<BIF\b"),
    ("xdsl", r"<smile\b"),
    ("uai", r"(?:BAYES|MARKOV)\b"),
)
_UNREAD = (
    (r"bnet\s", "Netica (.dne)", "save it as Hugin NET, or convert it with GeNIe"),
    (r"net\s[^}]*\bHEADER\s*=\s*\{", "GeNIe's old DSL", "open it in GeNIe and save it as XDSL"),
    (r"<ANALYSISNOTEBOOK", "MSBNx (.xbn)", "save it as DSC"),
    (r"<ProbModelXML", "OpenMarkov (.pgmx)", "export it as XMLBIF or XDSL"),
    (r"<PMML", "PMML", "export it as XMLBIF"),
    (r"<(?:html|head|body)\b", "HTML", "download the raw file instead of its web page"),
    (r"p\s+w?cnf\s|c\s", "DIMACS", "give formulas to `bn2wme solve`"),
    (r"version https://git-lfs", "Git LFS pointer", "fetch the real file with `git lfs pull`"),
    (r"@relation", "ARFF data", "learn a network from it in Weka and save that as XMLBIF"),
    (r"[{\[]", "JSON", "export the network as BIF, XMLBIF or Hugin NET"),
)
_PREAMBLE = re.compile(
    r"\s+|(?://|[%#])[^\n]*|/\*.*?\*/|<!--.*?-->|<\?.*?\?>|<![A-Za-z][^>\[]*[>\[]|\]\s*>", re.S
)


NetworkLike = str | os.PathLike[str] | Network | PgmpyModel

_HEAD = 500  # characters after the preamble, which hold the opening of every format


def load(source: NetworkLike, *, encoding: str | None = None) -> Network:
    """Read a network from a path, from `-` (standard input), or from a pgmpy model.

    The format is told from the content. A `Network` is returned as it is. Whatever is doubtful is
    issued as an `InputWarning`, and kept in `Network.notes`.

    Args:
        source: What to read.
        encoding: That of a file that does not declare its own, such as `gbk`. Default: UTF-8.

    Raises:
        NetworkError: The source cannot be read, or is not a valid discrete network.
        LimitError: Memory ran out.
    """
    if isinstance(source, Network):
        return source
    if isinstance(source, str | os.PathLike):
        network = read_network(source, encoding)
    elif is_model(source):
        network = finish(read_model(source))
    else:
        raise NetworkError(
            f"a network is a path, a Network or a pgmpy model, not {quote(type(source).__name__)}"
        )
    warn(network.notes)
    return network


def read_network(source: TextSource, encoding: str | None = None) -> Network:
    """Read a file or its bytes, naming the file in any error. Its notes are not issued."""
    name, doubts = source_name(source), list[str]()
    try:
        draft = _read(
            read_text(source, encoding=encoding, on_doubt=doubts.append), _holds_logarithms(source)
        )
        draft.notes[:0] = [f"{name}: {doubt}" for doubt in doubts]
        if draft.name.lower() in ("", "unknown") and isinstance(source, str | os.PathLike):
            draft.name = "" if source == "-" else os.path.basename(source).partition(".")[0]
        return finish(draft)
    except (NetworkError, TextError) as error:
        raise NetworkError(f"{name}: {with_doubts(error, doubts)}") from None
    except MemoryError as error:
        raise LimitError(f"{name}: there is not enough memory to read it") from error


def _holds_logarithms(source: TextSource) -> bool:
    """Only its extension tells a UAI file of logarithms from one of plain numbers."""
    name = os.fsdecode(source).lower() if isinstance(source, str | os.PathLike) else ""
    return name.removesuffix(".gz").endswith(".lg")


def _read(text: str, logarithms: bool) -> Draft:
    start = 0
    while skipped := _PREAMBLE.match(text, start):
        start = skipped.end()
    head = text[start : start + _HEAD]
    if not head:
        raise NetworkError("the file is empty, or is cut off before the network begins")
    for opening, name, advice in _UNREAD:
        if re.match(opening, head, re.I):
            raise NetworkError(f"it is in {name} format, which is not read as a network; {advice}")
    for module, opening in _READERS:
        if re.match(opening, head, re.I):
            reader = importlib.import_module(f"{__name__}.{module}")
            read = reader.read_logarithms if logarithms and module == "uai" else reader.read
            draft: Draft = read(text)
            return draft
    raise NetworkError(
        f"it begins with {quote(head.splitlines()[0])}, so it is cut off or in none of the formats "
        "that are read: BIF, XMLBIF, Hugin NET, GeNIe XDSL, DSC and UAI"
    )
