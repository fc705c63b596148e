import pickle

import pytest

from radzone import InputError
from radzone.files.text import in_file, read_text, read_toml
from radzone.files.toml.schema import read_keys
from radzone.model.keys import Drawn, Key, Keys
from radzone.model.kinds import LENGTH
from radzone_geometry.errors import under_key

TEXT = 'title = "Kühler für Öl"\nwall = "100 °C"\n'


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "file.toml"
        path.write_bytes(content)
        return path

    return save


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_in_any_form(saved, encoding, mark, line_end):
    assert read_text(saved((mark + TEXT.replace("\n", line_end)).encode(encoding))) == TEXT


@pytest.mark.parametrize(
    ("text", "page"),
    [
        (TEXT, "cp1252"),
        (TEXT, "cp850"),
        (TEXT, "mac_roman"),
        ('title = "Апарат повітряного охолодження"\nwall = "100 °C"\n', "cp1251"),
    ],
)
def test_a_code_page_is_found_and_the_guess_is_told(saved, caplog, text, page):
    assert read_text(saved(text.encode(page))) == text
    assert page in caplog.text


def test_a_degree_sign_needs_no_guess(saved, caplog):
    assert read_text(saved(b"100 \xb0C")) == "100 °C"
    assert not caplog.text


def test_no_break_spaces_in_toml_are_spaces(saved):
    assert read_toml(saved("rows =\u00a04".encode())) == {"rows": 4}


def test_a_named_encoding_is_used(saved):
    assert read_text(saved("ψ".encode("cp1253")), encoding="cp1253") == "ψ"
    with pytest.raises(InputError, match="'klingon' is unknown"):
        read_text(saved(b"a"), encoding="klingon")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"PK\x03\x04\x14\0\0\0", "not a text file"),
        (b"\xff\xfea", "not valid utf-16"),
        ("# °C, °F\n".encode() + b"# \xe9", "not valid utf-8 text at line 2"),
        (b"#" * 101, "larger than 0.0001 MB"),
        (b"a = 1\nd = 25.4 mm\n", "line 2.*`d = 25.4 mm`; put text, and a number with its unit, in quotes"),
        (b"e = 0,1\n", "decimal point"),
        ("d = “1 in”\n".encode(), "straight quotes"),
        (b"[tube\n", r"`\[tube`$"),
        (b"a = [\n", "end of document"),
    ],
)
def test_refusals_name_the_file(saved, content, words):
    with pytest.raises(InputError, match=f"file.toml: .*{words}"):
        read_toml(saved(content), most_bytes=100)


def test_paths_that_are_no_file(saved, tmp_path):
    for path, words in [
        (tmp_path / "no", "no such file"),
        (tmp_path, "folder"),
        (saved(b"") / "a", "be read"),
    ]:
        with pytest.raises(InputError, match=words):
            read_text(path)


def test_the_innermost_file_is_named_and_the_key_is_kept():
    with pytest.raises(InputError) as caught, in_file("outer"), in_file("inner"), under_key("tube"):
        raise InputError("is wrong", "pitch")
    assert str(pickle.loads(pickle.dumps(caught.value))) == "inner: tube.pitch: is wrong"
    assert caught.value.key == "tube.pitch"


PLANT = Keys(
    [
        Key("pipe.radius", LENGTH, ""),
        Key("pipe.emissivity", float, ""),
        Key("pipe.name", str, ""),
        Key("pipe.center", Drawn.POINT, ""),
    ]
)


@pytest.mark.parametrize(
    ("pipe", "message"),
    [
        ({"raduis": "1 m"}, "pipe.raduis: unknown key; did you mean 'radius'?"),
        ({"x": 1}, "pipe.x: unknown key; the keys here are radius, emissivity, name"),
        ({"radius": 1}, "pipe.radius: 1 has no unit; write a length"),
        ({"emissivity": True}, "pipe.emissivity: must be a number"),
        ({"emissivity": 10**400}, "pipe.emissivity: is too large"),
        ({"name": 3}, "pipe.name: must be text, in quotes, not 3"),
        ({"center": [0, "x"]}, "pipe.center[2]: 'x' does not start with a number"),
        ({"radius": {}}, "pipe.radius: {} is not a length"),
        ("steel", "pipe: must be a table of keys, not 'steel'"),
    ],
)
def test_a_fault_in_a_table_names_its_dotted_key(pipe, message):
    with pytest.raises(InputError) as caught:
        read_keys(PLANT, {"pipe": pipe})
    assert str(caught.value).startswith(message)


def test_all_faults_of_reading_are_told_at_once():
    with pytest.raises(InputError) as caught:
        read_keys(PLANT, {"pipe": {"radius": 1, "name": 3, "x": 1}})
    assert [line.split(":")[0].strip() for line in str(caught.value).splitlines()] == [
        "pipe.radius",
        "pipe.name",
        "pipe.x",
    ]


def test_a_valid_table_is_in_si():
    pipe = read_keys(PLANT, {"pipe": {"radius": "50 mm", "emissivity": "0,8"}})
    assert pipe == {"pipe.radius": 0.05, "pipe.emissivity": 0.8}
