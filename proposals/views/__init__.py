"""Pages for writing a draft. The page of a submitted proposal belongs to consultation."""
