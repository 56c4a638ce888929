"""What can be wrong with the question that a master gives to `lab.key`."""

from collections.abc import Sequence
from numbers import Real
from typing import Any

from regkit.teaching.labs.items import Written
from regkit.teaching.questions import Choice, Numbers, Slip, WrongForm, as_array

SLIPS = 'slips=[Slip(wrong_answer, "what to say", 0.5)]'


def fault_in(question: Any) -> str:
    """The rest of a sentence that begins "The key to slope", or nothing if it is sound."""
    if not isinstance(question, Numbers | Choice | Written):
        return (
            f"is a bare {type(question).__name__}. "
            'Write Numbers(value), Choice("option", slips=[...]) or Written("the rubric").'
        )
    if not isinstance(question.hint, str) or not isinstance(question.why, str):
        return (
            "has something other than words as its hint or why, which come second and third. "
            f"Give each wrong answer or other option like this: {SLIPS}."
        )
    if fault := _fault_in_slips(question.slips):
        return fault
    if isinstance(question, Numbers):
        return _fault_in_numbers(question)
    if isinstance(question, Choice):
        return _fault_in_choice(question)
    return "" if isinstance(question.answer, str) else "needs its rubric in words."


def _fault_in_slips(slips: Any) -> str:
    if not isinstance(slips, Sequence) or not all(isinstance(slip, Slip) for slip in slips):
        return f"needs a list of Slips, like this: {SLIPS}."
    for slip in slips:
        if not isinstance(slip.message, str):
            return f"has a slip with no message. Write it like this: {SLIPS}."
        if not isinstance(slip.credit, Real) or not 0 <= float(slip.credit) <= 1:
            return (
                f"has a slip with a credit of {slip.credit!r}. "
                "A credit is a share of the points, from 0 to 1: write 0.5 for half."
            )
    return ""


def _fault_in_numbers(question: Numbers) -> str:
    if not isinstance(question.tolerance, Real) or not 0 <= float(question.tolerance) < 1:
        return (
            f"has a tolerance of {question.tolerance!r}. "
            "That is a share of the answer, below 1: write 0.05 for 5%."
        )
    try:
        shapes = [as_array(each.answer).shape for each in [question, *question.slips]]
    except WrongForm as problem:
        return f"has an answer or a slip that is not finite numbers. {problem}"
    if len({shape or (1,) for shape in shapes}) > 1:
        return "has a slip with more or fewer numbers than the answer, so nobody could give it."
    return ""


def _fault_in_choice(question: Choice) -> str:
    if isinstance(question.answer, list | tuple | set | dict):
        return f"needs one right option first, and then each of the others: {SLIPS}."
    if not question.slips:
        return f"offers only the right option, which gives it away. Add the others: {SLIPS}."
    read = [question.read(option) for option in question.options]
    if repeated := [option for option in read if read.count(option) > 1]:
        return f'has the option "{repeated[0]}" twice. Leave the right option out of the slips.'
    return ""
