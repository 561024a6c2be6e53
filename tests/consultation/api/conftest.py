from tests.consultation.cycles.conftest import cycling
from tests.consultation.tovr.conftest import tovrs

__all__ = ["cycling", "tovrs"]
