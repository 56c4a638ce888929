import shutil

from classroom import release

from regkit.teaching.labs.files import read_key
from regkit.teaching.labs.grade import grade


def test_open_a_handout_answer_save_and_grade(lab, tmp_path):
    release(tmp_path, "id,name\n007,Student A\n")
    shutil.copytree(tmp_path / "out" / "handouts" / "007", lab.folder / "lab")
    slope = read_key(tmp_path / "out")["students"]["007"]["questions"]["slope"]["answer"]
    lab.open("lab/tiny-007.ipynb")
    lab.run_all()
    lab.type_into("lab.answer('slope'", f"lab.answer('slope', {slope:.3g})")
    lab.notebook.get_by_text("Recorded.").wait_for()
    lab.save()
    (result,), _ = grade(tmp_path / "out", lab.folder / "lab")
    assert (result.status, result.score) == ("graded", 2)
