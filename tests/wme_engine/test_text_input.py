import gzip
import io

import pytest

from wme_engine.text_input import TextError, open_text, read_text, source_name

TEXT = "plain,first line\r\n" * 1000 + "café,€\r\nend é"
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


def streamed(source):
    with open_text(source) as stream:
        return stream.read()


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_every_encoding_gives_the_same_text(encoding, pack, tmp_path):
    path = tmp_path / "file"
    path.write_bytes(pack(TEXT.encode(encoding)))
    assert read_text(path) == TEXT.replace("\r\n", "\n")
    assert streamed(path) == TEXT


def test_a_stray_windows_byte_does_not_spoil_the_utf8_around_it():
    data = "温度 ".encode() + "é ".encode("cp1252")
    assert read_text(data) == streamed(data) == "温度 é "


def test_xml_may_declare_another_code_page():
    text = '<?xml version="1.0" encoding="Shift_JIS"?><a>温度</a>'
    assert read_text(text.encode("shift_jis")) == read_text(text.encode()) == text


def test_the_limit_counts_decompressed_bytes():
    data = gzip.compress(b"x" * 1000)
    assert read_text(data, 1000) == "x" * 1000
    with pytest.raises(TextError, match="limit"):
        read_text(data, 999)


def test_a_stream_reads_only_what_is_asked_for_and_leaves_its_file_open():
    file = io.BytesIO(b"line\n" * 10**6)
    with open_text(file) as stream:
        assert stream.readline() == "line\n"
    assert file.tell() < 10**6


@pytest.mark.parametrize("read", [read_text, streamed])
@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (gzip.compress(TEXT.encode())[:-9], "cut off"),
        (gzip.compress(TEXT.encode())[:-8] + bytes(8), "damaged"),
        (TEXT.encode("utf-16")[:-1], "cut off"),
        (b"\x81\x8d text", "encoding is unknown"),
        (bytes(100), "not text"),
        (b"\xfd7zXZ\0", "xz"),
    ],
    ids=range(6),
)
def test_damaged_input_is_refused(read, data, cause):
    with pytest.raises(TextError, match=cause):
        read(data)


def test_a_name_cannot_alter_the_terminal():
    assert source_name("a\x1b[2J") == r"'a\x1b[2J'"


@pytest.mark.parametrize("own", ["gbk", "utf-8-sig", "utf-16", "utf-16-be"])
def test_a_named_encoding_yields_to_what_the_text_shows_of_its_own(own):
    data = "name,温度".encode(own)
    with open_text(data, encoding="gbk") as stream:
        assert read_text(data, encoding="gbk", on_doubt=pytest.fail) == stream.read() == "name,温度"


@pytest.mark.parametrize("declared", ["UTF-8", "ISO-8859-1", "cp850"])
def test_a_named_encoding_yields_to_an_xml_declaration(declared):
    text = f'<?xml version="1.0" encoding="{declared}"?><a>é</a>'
    assert read_text(text.encode(declared), encoding="cp1251", on_doubt=pytest.fail) == text
