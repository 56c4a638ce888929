"""The kinds of question, and how each judges an answer. Lessons and labs share them.

A lab's marks must never shift, so `judge` is strict. A lesson gives no marks, and its checker asks
for `question.in_a_lesson()`, which takes an answer in any ordinary form.
"""

from regkit.teaching.questions.choice import Choice
from regkit.teaching.questions.function import Function
from regkit.teaching.questions.numeric import Numbers
from regkit.teaching.questions.question import (
    STILL_BLANK,
    Question,
    Slip,
    Verdict,
    WrongForm,
    is_blank,
)
from regkit.teaching.questions.reading import as_array

__all__ = [
    "STILL_BLANK",
    "Choice",
    "Function",
    "Numbers",
    "Question",
    "Slip",
    "Verdict",
    "WrongForm",
    "as_array",
    "is_blank",
]
