import pytest

import ngsfmt
from ngsfmt.core import limits
from ngsfmt.core.errors import InputError
from ngsfmt.io.input_file import InputFile

TEXT = "from,to,dh_m\nMüller,Peña,1\n"


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "cp1252"],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(encoding, line_end):
    assert InputFile("a", TEXT.replace("\n", line_end).encode(encoding)).text == TEXT


def test_joined_files_lose_their_marks_and_keep_their_letters():
    data = TEXT.encode("utf-8-sig") * 2 + b"\x1a" + TEXT.encode("cp1252") + b"\x1a"
    assert InputFile("a", data).text == TEXT * 3
    assert InputFile("a", TEXT.encode() + TEXT.encode("cp1252")).text == TEXT * 2


@pytest.mark.parametrize("stated", ["", "cp1252", "cp1250", "utf-8", "ascii"])
def test_no_two_bytes_become_one_letter(stated):
    names = [b"A%c" % one for one in range(128, 256)]
    assert len(set(InputFile("a", b"\n".join(names), stated).lines)) == 128


def test_a_stated_code_page_is_for_files_that_are_not_utf_8():
    assert InputFile("a", "Čakovec".encode("cp1250"), "cp1250").text == "Čakovec"
    assert InputFile("a", "Čakovec".encode(), "cp1250").text == "Čakovec"


@pytest.mark.parametrize("name", ["cp9999", "hex", "idna"])
def test_an_unknown_encoding_is_refused(name):
    with pytest.raises(InputError, match="not a text encoding"):
        _ = InputFile("a", b"text", name).text


def test_enough_of_another_script_is_recognised():
    text = "Репер на стене вокзала, северная сторона\nМарка на опоре моста через реку\n"  # noqa: RUF001
    assert InputFile("a", text.encode("cp1251")).text == text


@pytest.mark.parametrize(
    ("name", "encoding", "is_doubted"),
    [("Čakovec", "cp1250", True), ("Мост", "cp1251", True), ("Müller", "cp1252", False)],
)
def test_a_name_that_rests_on_a_guess_is_pointed_out(tmp_path, name, encoding, is_doubted):
    (path := tmp_path / "t.csv").write_text(f"from,to,dh_m\nA,B,1\nB,{name},1\n", encoding=encoding)
    noticed = [(one.rule, one.line) for one in ngsfmt.read(path).notices]
    assert noticed == [("encoding-assumed", 3)] * is_doubted
    stated = ngsfmt.read(path, encoding=encoding)
    assert (stated.runnings.to_mark[1], stated.notices) == (name, ())


def test_limits_on_lines_and_files(tmp_path, monkeypatch):
    assert len(InputFile("a", b"x" * limits.LINE_CHARACTERS).lines) == 1
    with pytest.raises(InputError, match="a:2: the line is longer"):
        _ = InputFile("a", b"\n" + b"x" * (limits.LINE_CHARACTERS + 1)).lines
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    (path := tmp_path / "t.csv").write_text(TEXT, encoding="utf-8")
    with pytest.raises(InputError, match="larger than the limit"):
        InputFile.open(path)
