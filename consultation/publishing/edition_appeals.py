from consultation.cases.appeals import closes_at

__all__ = ["closes_at"]
