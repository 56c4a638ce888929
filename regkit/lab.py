"""What a lab notebook imports. Saved handouts rely on these names, so they stay here."""

from regkit.teaching.labs.class_handout import ClassHandout
from regkit.teaching.labs.handout import Handout
from regkit.teaching.labs.items import Written
from regkit.teaching.labs.master import Master
from regkit.teaching.questions import Choice, Numbers, Slip

__all__ = ["Choice", "ClassHandout", "Handout", "Master", "Numbers", "Slip", "Written"]
