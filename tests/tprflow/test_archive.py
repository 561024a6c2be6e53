import gzip
import io
import zipfile

import pytest

from tprflow.errors import Refused
from tprflow.files.archive import opened
from tprflow.files.table import write_xlsx

TEXT = b"".join(b"line %d\n" % number for number in range(5000))


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return out.getvalue()


def read(data):
    return opened(io.BytesIO(data), limit_mb=1).read()


def test_plain_gzip_and_zip_give_the_same_lines():
    from_a_mac = zipped({"a/": b"", "a/b.txt": TEXT, "__MACOSX/a/._b.txt": b"x", ".DS_Store": b"x"})
    for data in (TEXT, gzip.compress(TEXT), from_a_mac):
        assert list(opened(io.BytesIO(data), limit_mb=1)) == TEXT.splitlines(keepends=True)


def test_a_workbook_is_left_alone():
    workbook = write_xlsx(["A"], [["b"]])
    assert read(workbook) == read(zipped({"a.xlsx": workbook})) == workbook


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (gzip.compress(TEXT)[:-40], "gzip file is damaged"),
        (zipped({"a": TEXT})[:-40], "zip file is damaged"),
        (zipped({"a": TEXT})[:99] + b"\0" * 9 + zipped({"a": TEXT})[108:], "zip file is damaged"),
        (zipped({"a": TEXT, "b": TEXT}), "holds 2 files"),
        (zipped({}), "holds no file"),
        (gzip.compress(TEXT * 30), "limit is 1 MB"),
        (zipped({"a": TEXT * 30}), "limit is 1 MB"),
    ],
    ids=range(7),
)
def test_a_bad_archive_is_refused_with_the_cause(data, cause):
    with pytest.raises(Refused, match=cause):
        read(data)


def test_a_gzip_file_inside_a_zip_is_unpacked_within_the_limit():
    assert read(zipped({"a.txt.gz": gzip.compress(TEXT)})) == TEXT
    with pytest.raises(Refused, match="limit is 1 MB"):
        read(zipped({"a.txt.gz": gzip.compress(TEXT * 30)}))
