"""The first page: what must I do, and by when?"""
