"""Bplan: places, links, timing loads and the register of sectional running times."""
