import csv
import shutil

from classroom import release

from regkit.cli import main
from regkit.teaching.labs.files import read_key


def test_give_an_id_answer_save_and_grade(lab, tmp_path):
    release(tmp_path, "id,name\n007,Student A\n008,Student B\n")
    out, saved = tmp_path / "out", lab.folder / "handout.ipynb"
    shutil.copy(out / "handout.ipynb", saved)
    slope = read_key(out)["students"]["007"]["questions"]["slope"]["answer"]
    lab.open(saved.name)
    lab.type_into("STUDENT_ID = ", 'STUDENT_ID = "070"')
    lab.run_all()
    lab.notebook.get_by_text("no data for the ID '070'").wait_for()
    lab.type_into("STUDENT_ID = ", "STUDENT_ID = 7")
    lab.run_all()
    lab.notebook.get_by_text("Loaded the data for the ID 007.").wait_for()
    assert "sealed=" not in lab.notebook.inner_text()
    lab.type_into("lab.answer('slope'", f"lab.answer('slope', {slope:.3g})")
    lab.notebook.get_by_text("Recorded.").wait_for()
    lab.save()
    assert main(["grade", str(out), str(saved)]) == 0
    with (out / "gradebook.csv").open(encoding="utf-8-sig") as file:
        book = {row["id"]: row for row in csv.DictReader(file)}
    assert (book["007"]["score"], book["008"]["status"]) == ("2", "missing")
