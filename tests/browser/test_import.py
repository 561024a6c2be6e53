"""A Word document, from upload to a corrected baseline and a later version."""

from tests.rulebook.readers import documents
from tests.rulebook.readers.test_formats import marked_up


def test_a_book_is_uploaded_reviewed_and_imported_again(demo, tmp_path):
    demo.use_keyboard_without_scripts()
    document, cells = marked_up()
    cells[8][2].text = "four"
    demo.become("Admin")
    upload(demo, tmp_path, document)
    demo.sees("3 junction margins", "1 is doubtful")
    demo.look("import-word")
    demo.press("Import as a baseline edition")
    demo.follow("Review the doubtful entries")
    demo.sees("To check (1)", "No time could be read", "Down passenger | four")
    demo.look("review")
    demo.follow("Correct")
    demo.fill({"Margin": "4"})
    demo.look("correct")
    demo.press("Save the correction")
    demo.sees("No entry is waiting", "Checked (1)")

    cells[6][2].text = "2½"
    upload(demo, tmp_path, document)
    demo.sees("This version is already here")
    demo.fill({"Version": "2.2"})
    demo.press("Show what would differ")
    demo.sees("0 added, 1 changed and 0 removed since Mercia 2026 version 2.1")
    demo.look("import-differences")
    demo.press("Import as a baseline edition")
    demo.follow("Compare with another edition")
    demo.sees("Any move not listed", "2½")


def test_a_slip_is_confirmed_undone_and_merged(demo, tmp_path):
    demo.use_keyboard_without_scripts()
    document, _ = marked_up()
    demo.become("Admin")
    upload(demo, tmp_path, document)
    demo.press("Import as a baseline edition")

    upload(demo, tmp_path, document)
    demo.fill({"Timetable year": "2072"})
    demo.press("Import as a baseline edition")
    demo.sees("2072 is an unlikely year")
    demo.look("import-warning")
    demo.choose("Import it as Mercia 2072 version 2.1")
    demo.press("Import as a baseline edition")
    demo.follow("Undo the import")
    demo.look("import-undo")
    demo.choose("Undo it, and remove Mercia 2072")
    demo.press("Undo the import")
    demo.sees("The import is undone")

    upload(demo, tmp_path, document)
    demo.fill({"Route": "Merica"})
    demo.press("Show what would differ")
    demo.sees("Did you mean Mercia?")
    demo.look("import-close-name")
    demo.choose("Import it as Merica")
    demo.press("Import as a baseline edition")
    demo.page.goto("/manage/routes/")
    demo.follow("Merica")
    demo.look("route")
    demo.follow("merge it into another route")
    demo.follow("Mercia")
    demo.look("route-merge")
    demo.choose("Merge Merica into Mercia")
    demo.press("Merge the routes")
    demo.sees("Merged Merica into Mercia.")


def upload(demo, folder, document):
    (folder / "book.docx").write_bytes(documents.saved(document))
    demo.page.goto("/rules/import/")
    demo.attach("Rule book", folder / "book.docx")
    demo.press("Upload and preview")
    demo.sees("Check what was read")
