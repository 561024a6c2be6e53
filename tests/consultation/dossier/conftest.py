from tests.consultation.cycles.conftest import cycling

__all__ = ["cycling"]
