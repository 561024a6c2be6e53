from tprflow.web import fields


def test_only_paragraphs_keep_their_line_breaks():
    assert fields.Line("Title").clean("One\r\ntwo") == "One two"
    assert fields.Text("Reason").clean("One\r\ntwo") == "One\ntwo"
